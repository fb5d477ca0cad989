//! The embedded schemas, in the form that sqlx runs.

use anyhow::anyhow;
use sqlx::SqlSafeStr;
use sqlx::migrate::{MigrateError, Migration, MigrationType, Migrator};

pub(super) fn migrator(migrations: &[card_salesman_migrations::Migration]) -> Migrator {
    let numbered = migrations.iter().zip(1..).map(|(migration, version)| {
        let description = migration.name.split_once('_').map_or(migration.name, |(_, rest)| rest);
        let sql = migration.sql.into_sql_str();
        Migration::new(version, description.into(), MigrationType::Simple, sql, false)
    });
    Migrator::with_migrations(numbered.collect())
}

/// A failure to migrate, in words that tell a host what to do.
pub(super) fn explain(error: MigrateError) -> anyhow::Error {
    match error {
        MigrateError::VersionMissing(_) => {
            anyhow!("a later release has upgraded it: use that release, or restore an older backup")
        }
        other => other.into(),
    }
}
