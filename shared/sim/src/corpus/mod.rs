//! Makes a release's corpus: short games that use what the latest format added, each with its report
//! and with what player 0 saw. `docs/releases.md` describes the files.
//!
//! - `script` has the means to steer a table, and `files` writes a finished one.
//! - `cash`, `tournaments`, `other_games` and `troubles` have the games.

mod cash;
mod files;
mod other_games;
mod script;
mod tournaments;
mod troubles;

use std::path::Path;
use std::{fs, io};

use crate::Mode::{self, Commutative, Paper, StandIn, Trustless};
use script::Script;

const ATTRIBUTES: &str = "# Stored formats, byte for byte.\n* -text -diff\n";

/// The game that is stored as packed frames too.
const PACKED_GAME: &str = "stand-in-silent-seats";

/// A game's name, its script, and the ways in which it is dealt.
type Game = (&'static str, fn(Mode) -> Script, &'static [Mode]);

const GAMES: &[Game] = &[
    ("house-rules", cash::house_rules, &Mode::ALL),
    ("waiting-list", cash::waiting_list, &[Paper]),
    ("missed-blinds", cash::missed_blinds, &[Paper]),
    ("reseat", cash::reseat, &[Paper, Trustless]),
    ("levels-and-deals", tournaments::levels_and_deals, &[Paper]),
    ("freeze-out", tournaments::freeze_out, &Mode::ALL),
    ("stud-and-draw", other_games::stud_and_draw, &[StandIn, Trustless]),
    ("tarokk-for-five", other_games::tarokk_for_five, &[StandIn, Trustless, Commutative]),
    ("tarokk-last-round", other_games::last_round, &[Paper]),
    ("dominoes", other_games::dominoes, &Mode::ALL),
    ("silent-seats", troubles::silent_seats, &Mode::ALL),
    ("re-deck", troubles::redeck, &[Paper, Trustless]),
    ("release", troubles::release, &[Trustless]),
    ("protest", troubles::protest, &[Paper]),
    ("lost-secrets", troubles::lost_secrets, &[StandIn]),
    ("lie-in-a-step", troubles::false_step, &[StandIn]),
    ("lie-in-a-reveal", troubles::false_reveal, &[StandIn]),
    ("false-ready", troubles::false_ready, &[Paper]),
    ("false-toss", troubles::false_toss, &[Paper]),
];

/// Plays every game into `folder`, which must not exist yet: a stored sample never changes. Panics if
/// a table does not go as its script says.
pub fn write(folder: &Path) -> io::Result<()> {
    fs::create_dir(folder)?;
    fs::write(folder.join(".gitattributes"), ATTRIBUTES)?;
    for (name, play, modes) in GAMES {
        for &mode in *modes {
            let dealing = if mode == Paper { "salesman" } else { mode.name() };
            let name = format!("{dealing}-{name}");
            let sim = play(mode).finish();
            files::write(&sim, folder, &name)?;
            if name == PACKED_GAME {
                files::write_frames(&sim, folder, &name)?;
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_that_exists_is_refused() {
        let refusal = write(&std::env::temp_dir()).unwrap_err();
        assert_eq!(refusal.kind(), io::ErrorKind::AlreadyExists);
    }
}
