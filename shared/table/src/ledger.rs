//! Who is up, who is down, and who pays whom.

use card_salesman_deck::PublicKey;
use serde::Serialize;

/// One player's result. Players are told apart by key, never by name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Balance {
    /// His key.
    pub key: PublicKey,
    /// His name.
    pub name: String,
    /// Chips won, or lost if negative.
    pub net: i64,
}

/// One line of the settle-up sheet.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Payment {
    /// The payer's name.
    pub from: String,
    /// The payee's name.
    pub to: String,
    /// Chips.
    pub amount: u64,
}

/// A short list of payments that settles `balances`: always fewer than there are players.
pub fn settle(balances: &[Balance]) -> Vec<Payment> {
    let side = |sign: i64| -> Vec<(u64, &str)> {
        let side = balances.iter().filter(|balance| balance.net.signum() == sign);
        side.map(|balance| (balance.net.unsigned_abs(), balance.name.as_str())).collect()
    };
    let (mut losers, mut winners) = (side(-1), side(1));
    let mut payments = Vec::new();
    while !losers.is_empty() && !winners.is_empty() {
        losers.sort_by_key(|&(amount, _)| std::cmp::Reverse(amount));
        winners.sort_by_key(|&(amount, _)| std::cmp::Reverse(amount));
        // An exact match settles two players with one payment.
        let matched = losers.iter().enumerate().find_map(|(loser, (owed, _))| {
            Some((loser, winners.iter().position(|(due, _)| due == owed)?))
        });
        let (loser, winner) = matched.unwrap_or((0, 0));
        let (loser, winner) = (&mut losers[loser], &mut winners[winner]);
        let amount = loser.0.min(winner.0);
        payments.push(Payment { from: loser.1.into(), to: winner.1.into(), amount });
        loser.0 -= amount;
        winner.0 -= amount;
        losers.retain(|&(amount, _)| amount > 0);
        winners.retain(|&(amount, _)| amount > 0);
    }
    payments
}

impl std::fmt::Display for Payment {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} pays {} {}", self.from, self.to, self.amount)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use card_salesman_deck::Hex;

    #[test]
    fn exact_matches_come_first_and_everything_is_settled() {
        let nets = [("A", 50), ("B", 30), ("C", -30), ("D", -45), ("E", -5), ("F", 0)];
        let balances = nets.map(|(name, net)| Balance {
            key: PublicKey(Hex([0; 32])),
            name: name.into(),
            net,
        });
        let sheet: Vec<_> = settle(&balances).iter().map(Payment::to_string).collect();
        assert_eq!(sheet, ["C pays B 30", "D pays A 45", "E pays A 5"]);
    }
}
