//! Looking after a server: backups, old games, the token, and what it says about itself.

use std::{fs, path::Path};

use card_salesman_table::club::{AddedTable, Club};
use card_salesman_table::log::{Command, Content, Notice};
use card_salesman_table::wire::{Code, Listed, Opened, Snapshot};
use rustix::process::Signal;
use serde_json::Value;

use crate::support::{Client, Node, assert_problem, clubs, new_database, salesman};

const SAMPLE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples/version-1");

/// Runs a command on the data folder `data`, and gives its stdout, or its stderr if it fails.
pub fn run(data: &Path, arguments: &[&str]) -> Result<String, String> {
    let output = salesman().env("SALESMAN_DATA", data).args(arguments).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

pub fn restored(backup: &str, storage: &[&str], options: &[&str]) -> Node {
    let folder = tempfile::tempdir().unwrap();
    run(&folder.path().join("data"), &[&["restore", backup], storage, options].concat()).unwrap();
    Node::start_in(folder, storage)
}

pub fn place(node: &Node, name: &str) -> String {
    node.folder().join(name).to_str().unwrap().into()
}

#[tokio::test]
async fn a_backup_taken_in_play_restores_as_a_log_that_cannot_fork() {
    let node = Node::start(&[]);
    let (table, backup) = (node.open().await, place(&node, "backups/monday"));
    let mut player = Client::join(&node, &table, 1).await;
    let last = player.chat().await;
    run(&node.data(), &["backup", &backup]).unwrap();
    player.chat().await;
    assert!(run(&node.data(), &["backup", &backup]).unwrap_err().contains("exists already"));
    assert!(
        run(&node.data(), &["restore", &backup]).unwrap_err().contains("another server is using")
    );

    let copy = restored(&backup, &[], &[]);
    assert_eq!(copy.token(), node.token());
    assert_eq!(copy.log(&table).await, node.log(&table).await[..=last.seq as usize]);
    assert_problem(copy.commanding(&table, Command::Close), 409, Code::Sealed, "backup").await;
    let refusal = Client::knock(&copy, &table, 2).await.hello(Some(0), 0).await.unwrap_err();
    assert!(refusal.error.contains("restored from a backup"));
    Client::watch(&copy, &table).await.read_to(last.seq).await;
    assert_eq!(copy.log(&table).await.last(), Some(&last));
    Client::join(&copy, &copy.open().await, 1).await.chat().await;

    let mut stranger = Node::start(&[]);
    stranger.end(Signal::TERM);
    assert!(
        run(&stranger.data(), &["restore", &backup]).unwrap_err().contains("another server's key")
    );
}

#[tokio::test]
async fn a_stopped_club_moves_to_another_database_and_back() {
    let _shared = crate::nodes::POSTGRES.read().await;
    let postgres = new_database().await;
    let other = postgres.as_deref().map_or(vec![], |url| vec!["--database", url]);
    let mut node = Node::start(&[]);
    let table = node.open().await;
    for (player, from, to) in [(1, &[][..], &other[..]), (2, &other, &[])] {
        let (last, backup) =
            (Client::join(&node, &table, player).await.chat().await, place(&node, "backup"));
        node.end(Signal::TERM);
        run(&node.data(), &[&["backup", &backup], from].concat()).unwrap();
        node = restored(&backup, to, &["--resume-games"]);
        assert_eq!(node.log(&table).await[last.seq as usize], last);
    }
    Client::join(&node, &table, 3).await.chat().await;
}

#[tokio::test]
async fn old_games_are_removed_under_a_running_server() {
    let node = Node::start(&[]);
    let table = node.open().await;
    let prune =
        |options: &[&str]| run(&node.data(), &[&["prune", "--older-than"], options].concat());
    for age in ["1", "30d", "1 year"] {
        assert_eq!(prune(&[age]).unwrap(), "");
    }
    assert!(prune(&["6m"]).unwrap_err().contains("may mean months"));
    assert_eq!(prune(&["0", "--dry-run"]).unwrap(), format!("would remove {}\n", table.table));
    assert_eq!(node.log(&table).await.len(), 1);
    assert_eq!(prune(&["0"]).unwrap(), format!("removed {}\n", table.table));
    assert_problem(node.read(&table, "log"), 404, Code::NotFound, "no such table").await;
    Client::join(&node, &node.open().await, 1).await.chat().await;

    let nowhere = run(&node.folder().join("nowhere"), &["prune", "--older-than", "0"]);
    assert!(nowhere.unwrap_err().contains("there is no database"));
}

#[tokio::test]
async fn a_new_token_counts_at_once_and_invites_stay() {
    let node = Node::start(&[]);
    let (table, with_old_token) = (node.open().await, node.opening());
    assert_eq!(run(&node.data(), &["new-token"]).unwrap().trim(), node.token());
    assert_problem(with_old_token, 401, Code::Unauthorized, "token").await;
    node.command(&table, Command::Start).await;
    Client::join(&node, &table, 1).await.chat().await;
}

#[tokio::test]
async fn health_metrics_and_logs() {
    let mut node = Node::start(&["--log-format", "json", "--log-level", "debug"]);
    let table = node.open().await;
    let mut player = Client::join(&node, &table, 1).await;
    let entries = format!("salesman_entries_total {}\n", player.chat().await.seq);
    node.order(&node.buyers("a").await.form(&[0, 1, 2])).await.sale();
    let text = async |path| node.get(path).send().await.unwrap().text().await.unwrap();
    assert_eq!([text("/healthz").await, text("/readyz").await], ["ok\n", "ready\n"]);
    let metrics = text("/metrics").await;
    for line in [&entries, "salesman_tables 1\n", "salesman_sales_total 1\n"] {
        assert!(metrics.contains(line), "{metrics}");
    }

    node.end(Signal::TERM);
    let log = node.stderr();
    let lines: Vec<Value> = log.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert!(lines.iter().any(|line| line["table"] == table.table.to_string()));
    assert!(!log.contains(&node.token()) && !log.contains(&table.invite.expose()));
}

#[tokio::test]
async fn the_openapi_description_fits_the_answers_and_the_manual() {
    let node = Node::start(&[]);
    node.open().await;
    let description: Value = node.fetch("/api/openapi.json").await;
    let fields = |object: &Value| object.as_object().unwrap().keys().cloned().collect::<Vec<_>>();
    let described = |name: &str| fields(&description["components"]["schemas"][name]["properties"]);
    assert_eq!(described("Info"), fields(&node.fetch("/api/info").await));
    assert_eq!(described("Listed"), fields(&node.fetch::<Value>("/api/tables").await[0]));
    let club = node.new_club("Friday").await;
    assert_eq!(described("Club"), fields(&node.fetch(&clubs::path(&club, "")).await));
    let season = node.fetch(&clubs::path(&club, "/seasons/1")).await;
    assert_eq!(described("SeasonResults"), fields(&season));
    for reference in description.to_string().split("#/components/schemas/").skip(1) {
        let name = reference.split('"').next().unwrap();
        assert!(description["components"]["schemas"][name].is_object(), "{name} is not described");
    }

    let manual =
        fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/api.md")).unwrap();
    let paths = description["paths"].as_object().unwrap();
    assert!(paths.contains_key("/api/salesman/orders"));
    for (path, methods) in paths {
        for method in fields(methods) {
            assert!(
                manual.contains(&format!("`{} {path}", method.to_uppercase())),
                "{method} {path}"
            );
            let responses = methods[&method]["responses"].as_object().unwrap();
            assert!(responses.values().all(|it| it["description"].is_string()), "{method} {path}");
        }
    }
}

#[test]
fn the_program_describes_itself() {
    let say = |arguments: &[&str]| run(Path::new("unused"), arguments).unwrap();
    assert_eq!(say(&["--version"]), format!("salesman {}\n", env!("CARGO_PKG_VERSION")));
    assert!(say(&["--help"]).contains("Examples:"));
    assert!(say(&["completions", "bash"]).contains("--max-connections"));
    for command in ["serve", "check", "backup", "restore", "prune", "new-token"] {
        let help = say(&[command, "--help"]);
        let flags = help.lines().filter(|line| line.starts_with("      --")).count();
        // Built beside the player, clap wraps its lines.
        let unwrapped = help.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(flags > 0 && flags == unwrapped.matches("[env: SALESMAN_").count(), "{help}");
    }
    let help = salesman().env("SALESMAN_DATABASE", "hunter2").args(["serve", "--help"]).output();
    assert!(!String::from_utf8(help.unwrap().stdout).unwrap().contains("hunter2"));
}

#[tokio::test]
async fn restoring_leaves_an_old_backup_as_it_was() {
    let backup = tempfile::tempdir().unwrap();
    for file in ["salesman.db", "server-key"] {
        fs::copy(Path::new(SAMPLE).join(file), backup.path().join(file)).unwrap();
    }
    fs::write(backup.path().join("host-token"), "a".repeat(48)).unwrap();
    let node = restored(backup.path().to_str().unwrap(), &[], &[]);
    assert_eq!(node.fetch::<Vec<Listed>>("/api/tables").await[0].entries, 4);
    let database = |folder: &Path| fs::read(folder.join("salesman.db")).unwrap();
    assert!(database(backup.path()) == database(Path::new(SAMPLE)));
}

#[tokio::test]
async fn a_version_1_database_still_opens_and_its_game_goes_on() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("data")).unwrap();
    for file in ["salesman.db", "server-key"] {
        fs::copy(Path::new(SAMPLE).join(file), folder.path().join("data").join(file)).unwrap();
    }
    let node = Node::start_in(folder, &[]);
    let table: Opened =
        serde_json::from_slice(&fs::read(format!("{SAMPLE}/table.json")).unwrap()).unwrap();
    assert_eq!(node.fetch::<Vec<Listed>>("/api/tables").await[0].entries, 4);
    assert_eq!(
        node.fetch::<Snapshot>(&format!("/api/tables/{}/snapshot", table.table)).await.seq,
        1
    );
    let club = node.new_club("Friday").await;
    let add = node.post(&clubs::path(&club, "/nights")).json(&AddedTable::new(table.table));
    assert_eq!(clubs::answer::<Club>(add.bearer_auth(node.token())).await.tables.len(), 1);
    Client::join(&node, &table, 2).await.chat().await;
    assert_eq!(node.log(&table).await[4].content, Content::Notice(Notice::Resumed));
}
