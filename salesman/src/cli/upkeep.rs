//! The commands that look after a server's data.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use card_salesman_table::typed;
use clap::Args;

use super::{Storage, say};
use crate::store::{Access, Location, Store};
use crate::{data::DataFolder, tasks::now};

const DAY_MS: u64 = 24 * 60 * 60 * 1000;

#[derive(Args)]
pub(super) struct Backup {
    /// The folder to create
    folder: PathBuf,

    #[command(flatten)]
    storage: Storage,
}

#[derive(Args)]
pub(super) struct Restore {
    /// A folder made by `salesman backup`
    folder: PathBuf,

    #[command(flatten)]
    storage: Storage,

    /// Let the restored games go on. Only safe if the server never ran after the backup began
    #[arg(long, env = "SALESMAN_RESUME_GAMES")]
    resume_games: bool,
}

#[derive(Args)]
pub(super) struct Prune {
    /// Remove the tables whose last entry is older than this, like 30, 30d or 1y
    #[arg(long, env = "SALESMAN_OLDER_THAN", value_name = "DAYS", value_parser = typed::days)]
    older_than: u32,

    /// List them, and remove nothing
    #[arg(long, env = "SALESMAN_DRY_RUN")]
    dry_run: bool,

    #[command(flatten)]
    storage: Storage,
}

impl Backup {
    pub async fn run(self) -> Result<()> {
        let data = self.storage.data.folder();
        let place = self.folder.display();
        ensure!(!self.folder.exists(), "{place} exists already: name a new folder");
        let bus = data.key()?.bus().public();
        let source = Store::open(&self.storage.location()?, Access::Maintain).await?;
        source.bind_to(&bus).await?;

        // The backup gets its name only when it is whole.
        let parent = self.folder.parent().unwrap_or(Path::new("."));
        let unfinished =
            std::fs::create_dir_all(parent).and_then(|()| tempfile::tempdir_in(parent));
        let unfinished = unfinished.with_context(|| format!("cannot create {place}"))?;
        let copy = DataFolder::new(&unfinished.path().join("backup"));
        data.copy_secrets_to(&copy)?;
        let target = Store::open(&Location::new(None, &copy)?, Access::Append).await?;
        let tables = source.copy_to(&target, &bus, false).await;
        tokio::join!(source.close(), target.close());
        let tables = tables?;
        // Windows renames no folder that holds an open file, as the lock is.
        drop(target);
        copy.rename(&self.folder)?;
        say(&format!("Copied the key, the host's token and the tables ({tables}) to {place}."));
        Ok(())
    }
}

impl Restore {
    pub async fn run(self) -> Result<()> {
        let backup = DataFolder::new(&self.folder);
        let data = self.storage.data.folder();
        let bus = backup.key()?.bus().public();
        // Opening a database upgrades it, and the release that made the backup must still read it.
        data.create()?;
        let scratch = tempfile::tempdir_in(data.path("."));
        let scratch = scratch.context("cannot write to the data folder")?;
        let copy = DataFolder::new(scratch.path()).subfolder("backup");
        copy.create()?;
        backup.copy_database_to(&copy)?;
        let source = Store::open(&Location::new(None, &copy)?, Access::Maintain).await;
        let source = source.with_context(|| format!("cannot read {}", self.folder.display()))?;
        backup.copy_secrets_to(&data)?;
        let target = Store::open(&self.storage.location()?, Access::Append).await?;
        // If a game went on after the backup, playing on from the backup would fork its log, and
        // the fork would convict this server. So the tables are sealed.
        let tables = source.copy_to(&target, &bus, !self.resume_games).await;
        tokio::join!(source.close(), target.close());
        let state = if self.resume_games { "can go on" } else { "can be read, but not played on" };
        say(&format!("Restored the tables ({}). They {state}.", tables?));
        Ok(())
    }
}

impl Prune {
    pub async fn run(self) -> Result<()> {
        let store = Store::open(&self.storage.location()?, Access::Maintain).await?;
        let cutoff = now().saturating_sub(u64::from(self.older_than) * DAY_MS);
        let idle = store.idle_since(cutoff).await?;
        let unaudited = store.unaudited(0).await?;
        for table in idle {
            let cannot = || format!("cannot remove table {table}");
            if unaudited.iter().any(|night| night.table == table) {
                say(&format!("kept {table}: the server has yet to work out its club's result"));
            } else if self.dry_run {
                say(&format!("would remove {table}"));
            } else if store.remove(table, cutoff).await.with_context(cannot)? {
                say(&format!("removed {table}"));
            }
        }
        store.close().await;
        Ok(())
    }
}

pub(super) fn new_token(data: &DataFolder) -> Result<()> {
    data.key().context("that is no server's data folder")?;
    data.create_token(true)?;
    say(&data.token()?);
    Ok(())
}
