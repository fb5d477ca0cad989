//! Buying decks.

use card_salesman_deck::salesman::{DeckSecret, Order, OrderForm, Reply, Terms};
use card_salesman_deck::{Digest, Hex, Permutation};
use card_salesman_table::wire::Code;
use rustix::process::Signal;
use serde_json::json;

use crate::support::{Buyers, Node, assert_problem, identity};

const SALESMAN: &[&str] = &["--role", "salesman"];

/// Seat 0's signed order of two decks, in which every lane is `images`.
fn order_of(images: Vec<u16>, terms: &Terms, buyers: &Buyers) -> OrderForm {
    let permutations = vec![Permutation::from_images(images); 3];
    let decks = vec![DeckSecret { salt: Hex([1; 32]), permutations }; 2];
    let order = Order::seal(terms, (0, &identity(0)), decks, &buyers.sealing, &mut rand::rng());
    OrderForm { terms: terms.clone(), orders: vec![order.unwrap()] }
}

#[tokio::test]
async fn orders_wait_for_each_other_and_all_get_the_sale() {
    let node = Node::start(SALESMAN);
    let mut buyers = node.buyers("a").await;
    let forms = [0, 1, 2].map(|seat| buyers.form(&[seat]));
    let refusal = node.order(&forms[1]).await.refusal(409, "seats [0, 2]");
    assert_eq!((&refusal.missing[..], refusal.bad.len()), (&[0, 2][..], 0));
    assert!(buyers.accepts(Reply::Refusal(refusal)));

    let (first, last) = tokio::join!(node.order(&forms[0]), node.order(&forms[2]));
    let sale = first.sale();
    assert_eq!(last.sale(), sale);
    assert_eq!(node.order(&forms[1]).await.sale(), sale);
    assert!(buyers.accepts(Reply::Sale(sale)));
    assert_eq!(std::fs::read_dir(node.data()).unwrap().count(), 2, "only the key and the token");
}

#[tokio::test]
async fn a_bad_order_is_named_and_displaces_no_good_one() {
    let node = Node::start(SALESMAN);
    let mut buyers = node.buyers("a").await;
    let good = buyers.form(&[0]);
    let aces = order_of(vec![51; 52], &good.terms, &buyers);
    let refusal = node.order(&aces).await.refusal(422, "deck 0, lane 0 is not a permutation");
    assert_eq!((&refusal.missing[..], refusal.bad.len()), (&[0, 1, 2][..], 1));
    assert!(buyers.accepts(Reply::Refusal(refusal)));

    let mut mixed = order_of((0..52).collect(), &good.terms, &buyers);
    mixed.orders.extend(good.orders);
    let refusal = node.order(&mixed).await.refusal(422, "differ from their commitment");
    assert_eq!((&refusal.missing[..], refusal.bad.len()), (&[1, 2][..], 1));
    assert_eq!(node.order(&aces).await.refusal(422, "not a permutation").missing, [1, 2]);
    let sale = node.order(&buyers.form(&[1, 2])).await.sale();
    assert!(buyers.accepts(Reply::Sale(sale)));
}

#[tokio::test]
async fn an_order_is_of_no_use_under_other_terms() {
    let node = Node::start(SALESMAN);
    let honest = node.buyers("a").await.form(&[0]);
    let beside_others = ("/terms/commitments/1/0", json!(Digest::default()));
    let other_batch = ("/terms/batch", json!(Digest::default()));
    let other_company = ("/terms/lineup/players/2/key", json!(identity(9).public()));
    for (field, value) in [beside_others, other_batch, other_company] {
        let mut form = serde_json::to_value(&honest).unwrap();
        *form.pointer_mut(field).unwrap() = value;
        let answer = node.order(&serde_json::from_value(form).unwrap()).await;
        let refusal =
            answer.refusal(422, "seat 0's order is not signed by that seat for these terms");
        assert_eq!((&refusal.missing[..], refusal.bad.len()), (&[0, 1, 2][..], 0));
    }
}

#[tokio::test]
async fn the_same_terms_have_one_sale_even_after_a_restart() {
    let mut node = Node::start(SALESMAN);
    let mut buyers = node.buyers("a").await;
    let form = buyers.form(&[0, 1, 2]);
    let sale = node.order(&form).await.sale();
    assert_eq!(node.order(&order_of((0..52).collect(), &form.terms, &buyers)).await.sale(), sale);

    node.end(Signal::KILL);
    let node = node.again();
    buyers.sealing = node.order(&form).await.refusal(422, "has expired").sealing;
    assert_eq!(node.order(&buyers.form(&[0, 1, 2])).await.sale(), sale);
    let mut elsewhere = node.buyers("b").await;
    assert_ne!(node.order(&elsewhere.form(&[0, 1, 2])).await.sale().deltas, sale.deltas);
}

#[tokio::test]
async fn a_full_waiting_room_still_sells_to_a_whole_table() {
    let node = Node::start(&["--role", "salesman", "--max-waiting-orders", "2"]);
    let (mut crowd, mut table) = (node.buyers("a").await, node.buyers("b").await);
    node.order(&crowd.form(&[0, 1])).await.refusal(409, "seats [2]");

    let refusal = node.order(&table.form(&[0])).await.refusal(429, "at most 2 orders may wait");
    assert_eq!(refusal.missing, [0, 1, 2]);
    assert!(table.accepts(Reply::Refusal(refusal)));
    node.order(&table.form(&[0, 1, 2])).await.sale();

    node.order(&crowd.form(&[2])).await.sale();
    let mut next = node.buyers("c").await;
    node.order(&next.form(&[0, 1])).await.refusal(409, "seats [2]");
}

#[tokio::test]
async fn the_largest_true_form_sells_and_impossible_ones_do_not() {
    let node = Node::start(SALESMAN);
    let mut buyers = node.buyers_of("a", (10, 52, 64)).await;
    let mut form = buyers.form(&[0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
    form.orders.extend_from_within(..1);
    assert!(buyers.accepts(Reply::Sale(node.order(&form).await.sale())));

    let post = |form: &OrderForm| node.post("/api/salesman/orders").json(form);
    let mut form = node.buyers("b").await.form(&[0]);
    form.orders = vec![form.orders[0].clone(); 1000];
    assert_problem(post(&form), 413, Code::TooLarge, "at most 20 orders").await;
    let lineup = form.terms.lineup().clone();
    form.terms = Terms::new(Digest::default(), lineup, vec![vec![Digest::default(); 5000]; 3]);
    assert_problem(post(&form), 422, Code::Invalid, "1 to 64 decks, not 5000").await;
}
