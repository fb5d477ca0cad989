//! The data folder: the server's key, the host's token, and certificates.

use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::{fs, fs::File};

use anyhow::{Context, Result, ensure};
use card_salesman_deck::{Identity, Seed};
use card_salesman_table::InviteSecret;
use rand::Rng;
use subtle::ConstantTimeEq;
use uuid::Uuid;
use zeroize::Zeroizing;

const KEY_PREFIX: &str = "card-salesman-key-1:";
const TOKEN_CHARS: std::ops::RangeInclusive<usize> = 16..=256;
const FILE_BYTES: usize = 4096;

/// The folder that `--data` names.
#[derive(Clone)]
pub(crate) struct DataFolder(PathBuf);

/// The server's root secret. The bus's key, the Salesman's key and every invite derive from it.
#[derive(Clone)]
pub(crate) struct ServerKey(Seed);

impl DataFolder {
    pub fn new(path: &Path) -> Self {
        Self(path.into())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }

    pub fn subfolder(&self, name: &str) -> Self {
        Self(self.path(name))
    }

    pub fn key_path(&self) -> PathBuf {
        self.0.join("server-key")
    }

    pub fn token_path(&self) -> PathBuf {
        self.0.join("host-token")
    }

    pub fn database_path(&self) -> PathBuf {
        self.0.join("salesman.db")
    }

    /// Makes the folder, for its owner alone.
    pub fn create(&self) -> Result<()> {
        let mut folder = fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
        let made = folder.recursive(true).create(&self.0);
        made.with_context(|| format!("cannot create the folder {}", self.0.display()))
    }

    /// Makes the key, unless there is one.
    pub fn create_key(&self) -> Result<()> {
        self.write(&self.key_path(), &[KEY_PREFIX, &random_hex::<32>()], false)
    }

    /// Makes the host's token, unless there is one and `replace` is false.
    pub fn create_token(&self, replace: bool) -> Result<()> {
        self.write(&self.token_path(), &[&random_hex::<24>()], replace)
    }

    /// Gives `other` this folder's key, and its token unless it has one.
    pub fn copy_secrets_to(&self, other: &Self) -> Result<()> {
        other.create()?;
        other.write(&other.key_path(), &[&read_ascii(&self.key_path())?], false)?;
        let same = other.key()?.bus().public() == self.key()?.bus().public();
        ensure!(
            same,
            "{} is another server's key: use an empty folder",
            other.key_path().display()
        );
        other.write(&other.token_path(), &[&self.token()?], false)
    }

    /// Copies the files of a database that no server is using, without opening it.
    pub fn copy_database_to(&self, other: &Self) -> Result<()> {
        let copy = |ending: &str| {
            let from = self.database_path().with_extension(ending);
            let mut to = fs::File::create_new(other.database_path().with_extension(ending))?;
            let copied =
                fs::File::open(&from).and_then(|mut file| std::io::copy(&mut file, &mut to));
            copied.with_context(|| format!("cannot copy {}", from.display()))
        };
        copy("db")?;
        // A server that was killed leaves its latest commits in the write-ahead log.
        if self.database_path().with_extension("db-wal").exists() {
            copy("db-wal")?;
        }
        Ok(())
    }

    pub fn rename(self, path: &Path) -> Result<()> {
        fs::rename(&self.0, path).with_context(|| format!("cannot create {}", path.display()))
    }

    pub fn key(&self) -> Result<ServerKey> {
        let path = self.key_path();
        let mut bytes = Zeroizing::new([0; 32]);
        let mut text = read_ascii(&path)?;
        text.make_ascii_lowercase();
        let digits = text.strip_prefix(KEY_PREFIX).unwrap_or_default();
        let decoded = base16ct::lower::decode(digits, &mut *bytes).is_ok_and(|key| key.len() == 32);
        ensure!(decoded, "{} holds no server key: restore it from a backup", path.display());
        Ok(ServerKey(Seed::from_bytes(*bytes)))
    }

    pub fn token(&self) -> Result<Zeroizing<String>> {
        let token = read_ascii(&self.token_path())?;
        ensure!(
            TOKEN_CHARS.contains(&token.len()) && token.bytes().all(|c| c.is_ascii_graphic()),
            "{} must hold one word of {} to {} ASCII characters: run `salesman new-token`",
            self.token_path().display(),
            TOKEN_CHARS.start(),
            TOKEN_CHARS.end(),
        );
        Ok(token)
    }

    /// Reads the file each time, so that a new token counts at once on every node.
    pub fn is_token(&self, offered: &str) -> bool {
        let token = self.token().inspect_err(|error| tracing::error!("{error:#}"));
        token.is_ok_and(|token| token.as_bytes().ct_eq(offered.as_bytes()).into())
    }

    /// Writes a line, owner-only, and whole or not at all. Of two nodes that race, the first wins.
    pub fn write(&self, path: &Path, parts: &[&str], replace: bool) -> Result<()> {
        if !replace && path.exists() {
            return Ok(());
        }
        let write = || {
            let mut file = tempfile::NamedTempFile::new_in(&self.0)?;
            parts.iter().chain(&["\n"]).try_for_each(|part| file.write_all(part.as_bytes()))?;
            file.as_file().sync_all()?;
            let persisted = if replace { file.persist(path) } else { file.persist_noclobber(path) };
            match persisted {
                Err(lost) if lost.error.kind() != ErrorKind::AlreadyExists => Err(lost.error),
                // The new name is durable only once the folder has been synced.
                _ if cfg!(unix) => File::open(&self.0)?.sync_all(),
                _ => Ok(()),
            }
        };
        write().with_context(|| format!("cannot write {}", path.display()))
    }
}

impl ServerKey {
    pub fn bus(&self) -> Identity {
        Identity::from_seed(&Seed::generate(&mut self.0.stream("bus-key", &())))
    }

    pub fn salesman(&self) -> Seed {
        Seed::generate(&mut self.0.stream("salesman-key", &()))
    }

    /// The header value that proves to another node that `node` forwarded a request.
    pub fn node_proof(&self, node: i64) -> String {
        let mut proof = [0; 16];
        self.0.stream("node", &node).fill_bytes(&mut proof);
        format!("{node} {}", base16ct::lower::encode_string(&proof))
    }

    /// A table's invite. It is derived, so that the database holds no secret.
    pub fn invite(&self, table: Uuid) -> InviteSecret {
        let mut secret = InviteSecret([0; 16]);
        self.0.stream("invite", &table).fill_bytes(&mut secret.0);
        secret
    }

    /// The secret of a club's link, derived in the same way. A new `salt` replaces the link.
    pub fn club_secret(&self, club: Uuid, salt: i64) -> InviteSecret {
        let mut secret = InviteSecret([0; 16]);
        self.0.stream("club-link", &(club, salt)).fill_bytes(&mut secret.0);
        secret
    }
}

fn random_hex<const N: usize>() -> Zeroizing<String> {
    let mut bytes = Zeroizing::new([0; N]);
    rand::rng().fill_bytes(&mut *bytes);
    Zeroizing::new(base16ct::lower::encode_string(&*bytes))
}

/// A short ASCII file, however an editor saved it: byte order marks, the zero bytes of UTF-16 and
/// blank space at either end are dropped.
fn read_ascii(path: &Path) -> Result<Zeroizing<String>> {
    let mut bytes = Zeroizing::new(Vec::with_capacity(FILE_BYTES + 1));
    File::open(path)
        .and_then(|file| file.take(FILE_BYTES as u64).read_to_end(&mut bytes))
        .with_context(|| format!("cannot read {}", path.display()))?;
    bytes.retain(|&byte| byte != 0);
    let marks: [&[u8]; 3] = [b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"];
    let text = marks.iter().find_map(|mark| bytes.strip_prefix(*mark)).unwrap_or(&bytes);
    Ok(Zeroizing::new(String::from_utf8_lossy(text.trim_ascii()).into_owned()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_key_and_the_token_survive_an_editor() {
        let folder = tempfile::tempdir().unwrap();
        let data = DataFolder::new(folder.path());
        data.create_key().and_then(|()| data.create_token(false)).unwrap();
        let read = || (data.key().unwrap().bus().public(), data.token().unwrap());
        let clean = read();
        let paths = [data.key_path(), data.token_path()];
        let texts = paths.each_ref().map(|path| fs::read_to_string(path).unwrap());
        let editors: [fn(String) -> Vec<u8>; 3] = [
            String::into_bytes,
            |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        ];
        for save in editors {
            for (path, text) in paths.iter().zip(&texts) {
                fs::write(path, save(format!("\u{feff}\r\n{} \r\n\r\n", text.trim()))).unwrap();
            }
            assert_eq!(read(), clean);
        }
    }

    #[test]
    fn a_damaged_file_opens_nothing_and_is_not_replaced() {
        let folder = tempfile::tempdir().unwrap();
        let data = DataFolder::new(folder.path());
        fs::write(data.token_path(), "\n").and_then(|()| fs::write(data.key_path(), "")).unwrap();
        data.create_key().and_then(|()| data.create_token(false)).unwrap();
        assert!(!data.is_token(""));
        assert!(data.key().err().unwrap().to_string().contains("holds no server key"));
    }
}
