//! Servers and players as processes, for the tests and the benchmarks.

mod process;
mod program;
mod proxy;
mod server;
mod usage;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

pub use process::{Finished, Process};
pub use program::Program;
pub use proxy::{Proxy, answer, listen, relay, request_head};
pub use server::{Server, salesman};
#[allow(unused_imports, reason = "it is for the benchmarks")]
pub use usage::children_cpu_time;

const PLAYER: &str = env!("CARGO_BIN_EXE_player");

/// The file in a club's folder with the certificates that its commands trust, if it exists.
pub const ROOTS: &str = "roots.pem";

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(600);

/// Polls until `found` finds something.
#[track_caller]
pub fn wait_for<T>(what: &str, mut found: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(found) = found() {
            return found;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting for {what}");
        std::thread::sleep((start.elapsed() / 50).min(Duration::from_millis(50)));
    }
}

/// A temporary folder in which commands run. All of them share the player home in it.
pub struct Club(TempDir);

impl Club {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    /// Grows a file with zeros that take no room on disk.
    pub fn grow(&self, name: &str, bytes: u64) {
        let file = std::fs::File::options().write(true).open(self.path(name));
        file.unwrap().set_len(bytes).unwrap();
    }

    /// Any program, with `player` on its path.
    pub fn script(&self, program: &str) -> Command {
        let binaries = Path::new(PLAYER).parent().unwrap().display();
        let mut command = Command::new(program);
        command.env("PATH", format!("{binaries}:{}", std::env::var("PATH").unwrap()));
        command.env("PLAYER_HOME", self.path("home")).env_remove("PLAYER_TOKEN");
        if self.path(ROOTS).exists() {
            command.env("SSL_CERT_FILE", self.path(ROOTS));
        }
        command.current_dir(self.0.path());
        command
    }

    /// `player` with these words as its arguments.
    pub fn command(&self, words: &str) -> Command {
        let mut command = self.script(PLAYER);
        command.args(words.split_whitespace());
        command
    }

    pub fn run(&self, words: &str) -> Finished {
        Process::start(&mut self.command(words)).finish()
    }

    /// Opens a table in the newest format, and gives its link.
    pub fn open(&self, server: &Server, flags: &str) -> String {
        let opened = self.run(&format!("open {} --token {} {flags}", server.url, server.token()));
        opened.success().trim().into()
    }

    /// The same in format 1.
    pub fn host(&self, server: &Server, flags: &str) -> String {
        let hosted = self.run(&format!("host {} --token {} {flags}", server.url, server.token()));
        hosted.success().trim().into()
    }

    /// The arguments with which `name` joins, and saves `NAME.jsonl`.
    fn join(&self, link: &str, name: &str, pilot: &str) -> Command {
        self.command(&format!("join {link} --name {name} {pilot} --transcript {name}.jsonl"))
    }

    pub fn bot(&self, link: &str, name: &str) -> Process {
        Process::start(&mut self.join(link, name, "--bot"))
    }

    /// A player who makes no move until told to.
    pub fn program(&self, link: &str, name: &str) -> Program {
        Program::start(&mut self.join(link, name, "--json"), 0)
    }

    /// A player who checks or calls small bets, until so many hands are over.
    pub fn caller(&self, link: &str, name: &str, hands: u64) -> Program {
        Program::start(&mut self.join(link, name, "--json"), hands)
    }

    /// The report on a file or a link, whose exit code and balances are checked against it.
    #[track_caller]
    pub fn audit(&self, source: &str) -> Value {
        let audit = self.run(&format!("audit {source} --json"));
        let report: Value = serde_json::from_str(&audit.stdout).unwrap();
        let verdicts = ["fair", "cheated", "altered", "incomplete"];
        assert_eq!(report["verdict"], verdicts[audit.code as usize], "{audit:?}");
        let nets = report["balances"].as_object().unwrap().values();
        assert_eq!(nets.map(|net| net.as_i64().unwrap()).sum::<i64>(), 0, "{report}");
        report
    }

    /// The report on a game that must be fair, with no void hand.
    #[track_caller]
    pub fn fair(&self, source: &str) -> Value {
        let report = self.audit(source);
        assert!(report["verdict"] == "fair" && report["void_hands"] == 0, "{report}");
        report
    }

    /// Every file and folder in the player home.
    pub fn home(&self) -> Vec<PathBuf> {
        tree(&self.path("home"))
    }

    /// The files in the player home that have this name.
    pub fn stored(&self, name: &str) -> Vec<PathBuf> {
        self.home().into_iter().filter(|path| path.ends_with(name)).collect()
    }
}

/// `path` and all that lies under it.
pub fn tree(path: &Path) -> Vec<PathBuf> {
    let children = std::fs::read_dir(path).into_iter().flatten().flatten();
    children.flat_map(|child| tree(&child.path())).chain([path.into()]).collect()
}

/// A path within the workspace.
pub fn in_workspace(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}

/// The blocks of code in one language, in a page of the manual.
pub fn code_blocks(page: &str, language: &str) -> Vec<String> {
    let page = std::fs::read_to_string(in_workspace("docs").join(page)).unwrap();
    let blocks =
        page.split("```").filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'));
    blocks.map(Into::into).collect()
}

/// A JSON object, with spaces up to this many bytes.
pub fn padded(json: &str, bytes: usize) -> String {
    format!("{{{}{}", " ".repeat(bytes - json.len()), &json[1..])
}
