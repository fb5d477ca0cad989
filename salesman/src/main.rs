//! The `salesman` program.

fn main() -> std::process::ExitCode {
    card_salesman::main()
}
