//! Every way in which a club's records change, apart from [joining](Records::join).
//!
//! After a refusal the records may be half changed. A server works on a copy, and drops it.

use uuid::Uuid;

use super::limits::{NIGHTS, NIGHTS_IN_SEASON, SEASONS};
use super::records::{AuditRecord, NightRecord, Records, Ruling, Viewer, refusal};
use super::{Change, Game, ListedClub, MemberId, Season};
use crate::audit::Verdict;
use crate::log::Genesis;
use crate::text::{check_name, check_title, look_alike};
use crate::wire::{Code, Problem};

fn invalid(error: impl ToString) -> Problem {
    refusal(Code::Invalid, error)
}

fn title(what: &'static str, text: &str) -> Result<String, Problem> {
    check_title(what, text).map_err(invalid)?;
    Ok(text.into())
}

impl ListedClub {
    /// Whether `text` is this club's id, or could pass for its name.
    #[doc(hidden)]
    pub fn is_called(&self, text: &str) -> bool {
        text.parse() == Ok(self.club) || look_alike(&self.name, text)
    }
}

impl Records {
    /// A club with its first season, and nobody in it.
    pub fn new(id: Uuid, name: &str, link_salt: i64, now: u64) -> Result<Self, Problem> {
        Ok(Self {
            id,
            name: title("club's name", name)?,
            link_salt,
            revision: 0,
            keys: Vec::new(),
            seasons: vec![Season::new(1, "Season 1".into(), now)],
            nights: Vec::new(),
            payments: Vec::new(),
        })
    }

    /// Makes `change`, if `viewer` may. If it replaces the link, that gets `fresh_salt`.
    pub fn apply(
        &mut self,
        change: &Change,
        viewer: Viewer,
        fresh_salt: i64,
        now: u64,
    ) -> Result<(), Problem> {
        match *change {
            Change::Settle { season, ref measure, from, to, amount } => {
                self.settle(viewer, season, measure, [from, to], amount, now)?;
            }
            Change::Unsettle(id) => self.unsettle(viewer, id)?,
            _ if viewer != Viewer::Host => {
                return Err(refusal(Code::Unauthorized, "this change takes the host's token"));
            }
            Change::Rename(ref name) => self.name = title("club's name", name)?,
            Change::NewLink => self.link_salt = fresh_salt,
            Change::NewSeason(ref name) => self.start_season(name, now)?,
            Change::RenameSeason { season, ref name } => {
                self.season(season)?;
                self.seasons[season as usize - 1].name = title("season's name", name)?;
            }
            Change::RenameMember { member, ref name } => {
                check_name(name).map_err(invalid)?;
                self.key_mut(self.find_member(member)?).name = name.clone();
            }
            Change::Merge { member, into } => {
                if !self.merge(self.find_member(member)?, self.find_member(into)?) {
                    return Err(invalid("those two are the same member already"));
                }
            }
            Change::Unmerge(key) => self.unmerge(key)?,
            Change::Remove { member, keep_link } => {
                self.key_mut(self.find_member(member)?).removed = true;
                if !keep_link {
                    self.link_salt = fresh_salt;
                }
            }
            Change::Readmit(member) => self.key_mut(self.find_member(member)?).removed = false,
            Change::Count { table, verdict } => self.count(table, verdict)?,
            Change::LeaveOut { table } => self.night_mut(table)?.ruling = Ruling::LeaveOut,
            Change::Move { table, season } => {
                if self.night_mut(table)?.season != season {
                    self.check_room_in(season)?;
                    self.night_mut(table)?.season = season;
                }
            }
        }
        Ok(())
    }

    fn night_mut(&mut self, table: Uuid) -> Result<&mut NightRecord, Problem> {
        let index = self.night_index(table)?;
        Ok(&mut self.nights[index])
    }

    fn start_season(&mut self, name: &str, now: u64) -> Result<(), Problem> {
        let name = title("season's name", name)?;
        if self.seasons.len() >= SEASONS {
            return Err(refusal(Code::Full, format!("a club has at most {SEASONS} seasons")));
        }
        if self.seasons.iter().any(|season| season.name == name) {
            return Err(invalid(format!("the club already has a season called {name}")));
        }
        self.seasons.push(Season::new(self.current_season() + 1, name, now));
        Ok(())
    }

    fn unmerge(&mut self, key: MemberId) -> Result<(), Problem> {
        if self.find_member(key)? == key {
            return Err(invalid(format!("key {key} is not merged into another")));
        }
        self.key_mut(key).merged_into = None;
        Ok(())
    }

    fn count(&mut self, table: Uuid, accepted: Verdict) -> Result<(), Problem> {
        let night = self.night_mut(table)?;
        if accepted != Verdict::Fair {
            let audit = night.audit.as_ref().filter(|audit| audit.verdict == accepted);
            let audit =
                audit.ok_or_else(|| invalid("that is not this night's verdict any more"))?;
            if let Some(obstacle) = audit.obstacle_to_counting(&night.game) {
                return Err(invalid(obstacle));
            }
        }
        night.ruling = Ruling::Accept(accepted);
        Ok(())
    }

    fn check_room_in(&self, season: u32) -> Result<(), Problem> {
        self.season(season)?;
        if self.nights.iter().filter(|night| night.season == season).count() >= NIGHTS_IN_SEASON {
            let error = format!("a season has at most {NIGHTS_IN_SEASON} tables: start a new one");
            return Err(refusal(Code::Full, error));
        }
        Ok(())
    }

    /// Refuses if the club cannot take another table.
    pub fn check_room(&self) -> Result<(), Problem> {
        if self.nights.len() >= NIGHTS {
            let error = format!("a club has at most {NIGHTS} tables: make a new club");
            return Err(refusal(Code::Full, error));
        }
        self.check_room_in(self.current_season())
    }

    /// Puts a table in the current season, unless the club has it already.
    pub fn add_table(&mut self, genesis: &Genesis, opened: u64) -> Result<(), Problem> {
        if self.night_index(genesis.table).is_ok() {
            return Ok(());
        }
        self.check_room()?;
        self.nights.push(NightRecord {
            table: genesis.table,
            season: self.current_season(),
            opened,
            game: Game::of(&genesis.settings),
            ruling: Ruling::Accept(Verdict::Fair),
            audit: None,
        });
        self.nights.sort_by_key(|night| (night.opened, night.table));
        Ok(())
    }

    /// Stores a table's audit, unless one of a longer log is stored, and enrols its players.
    pub fn record_audit(&mut self, table: Uuid, audit: &AuditRecord) -> Result<(), Problem> {
        let night = self.night_mut(table)?;
        if night.audit.as_ref().is_some_and(|stored| stored.entries >= audit.entries) {
            return Ok(());
        }
        let earlier = night.audit.replace(audit.clone());
        for player in &audit.players {
            self.enrol(player.key, &player.name);
        }
        // Each reseat is merged once, so that a merge which the host has undone stays undone.
        let merged_before = earlier.map_or(0, |earlier| earlier.reseats.len());
        for &(old, new) in audit.reseats.iter().skip(merged_before) {
            let player = audit.players.iter().find(|player| [old, new].contains(&player.key));
            let name = player.map_or("?", |player| &player.name);
            let old = self.enrol(old, name);
            let new = self.enrol(new, name);
            self.merge(new, old);
        }
        Ok(())
    }
}
