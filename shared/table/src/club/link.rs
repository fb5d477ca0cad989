//! What opens a club: its link, `http://HOST/c/CLUB#SECRET.BUSKEY`, and a member's pass.

use std::{fmt, str::FromStr};

use card_salesman_deck::{Digest, Hex, Identity, PublicKey, hash};
use uuid::Uuid;
use zeroize::Zeroizing;

use crate::{BadInvite, Invite, InviteSecret};

/// What stands between the server and the club's id.
const PATH: &str = "/c/";

/// All that it takes to see a club and to join it. It is written like an [`Invite`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClubLink {
    /// The server's address, with no slash at the end.
    pub server: String,
    /// The club's id.
    pub club: Uuid,
    /// The secret, which opens this club alone.
    pub secret: InviteSecret,
    /// The key that must have signed the logs of the club's tables.
    pub bus: PublicKey,
}

/// Why some text is no club's link. The text is not quoted, since it may hold a secret.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub struct BadClubLink(BadInvite);

/// A key's signature on a club's id, by which the club knows a member. It is as secret as a password.
#[doc(hidden)]
pub struct Pass {
    key: PublicKey,
    signature: Zeroizing<[u8; 64]>,
}

impl ClubLink {
    /// The link with these parts.
    pub fn new(server: String, club: Uuid, secret: InviteSecret, bus: PublicKey) -> Self {
        Self { server, club, secret, bus }
    }

    /// The invite link of one of the club's tables.
    pub fn invite(&self, table: Uuid, secret: InviteSecret) -> Invite {
        Invite { server: self.server.clone(), table, secret, bus: self.bus }
    }

    /// What follows `Authorization: Bearer` in a request to the club: the link's secret, and then
    /// the pass of `player`, if there is one.
    pub fn bearer(&self, player: Option<&Identity>) -> Zeroizing<String> {
        let secret = Zeroizing::new(self.secret.expose());
        let Some(player) = player else { return secret };
        let signature = player.sign(&Pass::digest(self.club, &self.bus));
        Zeroizing::new(format!("{}.{}.{signature}", *secret, player.public()))
    }
}

impl Pass {
    /// Takes a [`ClubLink::bearer`] apart. `None` if it is malformed.
    pub fn split(bearer: &str) -> Option<(InviteSecret, Option<Self>)> {
        let Some((secret, pass)) = bearer.split_once('.') else {
            return Some((bearer.parse().ok()?, None));
        };
        let (key, signature) = pass.split_once('.')?;
        let key = PublicKey(key.parse().ok()?);
        let signature = Zeroizing::new(signature.parse::<Hex<64>>().ok()?.0);
        Some((secret.parse().ok()?, Some(Self { key, signature })))
    }

    /// The key that signed it, if it was signed for this club.
    pub fn holder(&self, club: Uuid, bus: &PublicKey) -> Option<PublicKey> {
        let is_genuine = self.key.verifies(&Self::digest(club, bus), &Hex(*self.signature));
        if is_genuine { Some(self.key) } else { None }
    }

    fn digest(club: Uuid, bus: &PublicKey) -> Digest {
        hash("club-pass", &(bus, club))
    }
}

impl FromStr for ClubLink {
    type Err = BadClubLink;

    fn from_str(text: &str) -> Result<Self, BadClubLink> {
        let Invite { server, table: club, secret, bus } =
            Invite::read_under(PATH, text).map_err(BadClubLink)?;
        Ok(Self { server, club, secret, bus })
    }
}

impl fmt::Display for ClubLink {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.invite(self.club, self.secret.clone()).write_under(PATH, f)
    }
}

impl fmt::Display for BadClubLink {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            BadInvite::Table => f.write_str(
                "the link names no club: it should have /c/ and the club's id after the server",
            ),
            other => other.fmt(f),
        }
    }
}

impl fmt::Debug for Pass {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Pass({})", self.key)
    }
}

#[cfg(test)]
mod tests {
    use card_salesman_deck::Seed;

    use super::*;

    fn link() -> ClubLink {
        let server = "https://club.example/cards".into();
        ClubLink::new(server, Uuid::from_u128(5), InviteSecret([7; 16]), PublicKey(Hex([9; 32])))
    }

    #[test]
    fn a_club_s_link_and_a_table_s_are_not_taken_for_each_other() {
        let text = link().to_string();
        assert!(text.starts_with("https://club.example/cards/c/00000000-"), "{text}");
        assert_eq!(format!(" <{text}>\n").parse(), Ok(link()));
        let address = format!("http://localhost/c/elsewhere#link={}", text.replace('#', "%23"));
        for pasted in [address, format!("Join ({}).", text.replace('#', "%23"))] {
            assert_eq!(pasted.parse(), Ok(link()), "{pasted}");
        }
        assert_eq!(text.parse::<Invite>(), Err(BadInvite::Table));
        let error = text.replace("/c/", "/t/").parse::<ClubLink>().unwrap_err();
        assert!(error.to_string().contains("names no club"));
    }

    #[test]
    fn a_pass_holds_for_one_club_of_one_server() {
        let link = link();
        let ann = Identity::from_seed(&Seed::from_bytes([1; 32]));
        let bearer = link.bearer(Some(&ann));
        let (secret, pass) = Pass::split(&bearer).unwrap();
        let pass = pass.unwrap();
        assert_eq!(secret, link.secret);
        assert_eq!(pass.holder(link.club, &link.bus), Some(ann.public()));
        assert_eq!(pass.holder(Uuid::from_u128(6), &link.bus), None);
        assert_eq!(pass.holder(link.club, &ann.public()), None);
        assert!(!format!("{pass:?}").contains(&bearer[bearer.len() - 32..]));
        assert!(Pass::split(&link.bearer(None)).unwrap().1.is_none());
        assert!(Pass::split(&bearer[..bearer.len() - 1]).is_none());
    }
}
