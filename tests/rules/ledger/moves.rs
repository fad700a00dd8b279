//! Chooses the next move: mostly one that takes a job further, and now and then one that must be refused.

use proptest::prelude::{BoxedStrategy, Just, Strategy};
use proptest::sample::select;
use proptest::strategy::Union;
use proptest_state_machine::ReferenceStateMachine;

use super::model::{ARTICLES, Answer, Books, Move, Order, Step};

/// Moves of one kind, and how likely it is that the next is one of them.
type Kind = (u32, Vec<Move>);

fn for_job(books: &Books, job: usize) -> Vec<Kind> {
    let parts = books.parts_of(job);
    let each = || (0..ARTICLES.len()).flat_map(|article| (1..=4).map(move |quantity| (article, quantity)));
    let from_either =
        |parts: Vec<usize>| [0, 1].map(|supplier| Move::Order { parts: parts.clone(), supplier }).to_vec();
    let mut kinds = vec![
        (2, vec![Move::ChangeVehicle { job }]),
        (
            [40, 4, 1][parts.len().min(2)],
            each().map(|(article, quantity)| Move::AddPart { job, article, quantity }).collect(),
        ),
    ];
    let open: Vec<_> = parts.iter().copied().filter(|part| books.still_to_order(*part) > 0).collect();
    for part in parts {
        let was_ordered = books.orders.iter().flat_map(|order| &order.lines).any(|line| line.part == part);
        let weight = if open.contains(&part) && was_ordered { 10 } else { 1 };
        let edit = |(article, quantity)| Move::EditPart { part, article, quantity };
        let own = each().filter(|(article, _)| *article == books.parts[part].article);
        kinds.extend([(weight, each().map(edit).collect()), (weight, own.map(edit).collect())]);
        kinds.push((weight, vec![Move::DeletePart { part }]));
        kinds.push((if open.contains(&part) { 10 } else { 1 }, from_either(vec![part])));
    }
    kinds.extend((!open.is_empty()).then(|| (20, from_either(open))));
    kinds
}

fn for_order(books: &Books, order: usize) -> Vec<Kind> {
    let it = &books.orders[order];
    let (total, revision) = (it.total(), it.revision);
    let (mut answers, mut amendments, mut returns) = (Vec::new(), Vec::new(), Vec::new());
    for line in &it.lines {
        let (part, (count, price)) = (line.part, line.invoiced);
        answers.extend([
            Move::DropLine { order, part },
            Move::DropLine { order, part },
            Move::BackOrder { order, part },
        ]);
        for (cents, freight) in [(price, 0), (price, 1850), (price + 7, 0), (0, price)] {
            amendments.extend((1..=count + 2).map(|quantity| Move::Amend { order, part, quantity, cents, freight }));
        }
        for replace in [true, true, false] {
            returns.extend([1, 1, 2, count, count].map(|quantity| Move::Return { order, part, quantity, replace }));
        }
    }
    answers.extend([false, true].map(|by_supplier| Move::Cancel { order, by_supplier }));
    let accept = |total, revision| Move::Accept { order, total, revision };
    let settlements =
        vec![Move::Reconcile { order }, accept(total, revision), accept(total + 1, revision), accept(total, 1)];
    let kinds = [vec![Move::Confirm { order }], answers, amendments, settlements, returns];
    match it.step {
        Step::Requested => [40, 15, 1, 4, 1].into_iter().zip(kinds).collect(),
        Step::Issued | Step::Disputed => [1, 1, 16, 16, 20].into_iter().zip(kinds).collect(),
        Step::Reconciled => [0, 0, 1, 1, 12].into_iter().zip(kinds).collect(),
        Step::Cancelled => [0, 4, 0, 2, 0].into_iter().zip(kinds).collect(),
    }
}

/// What takes a job towards completion, with obliging suppliers. The oldest order is settled last, so that it is all
/// that keeps the job open.
pub fn finishing_move(books: &Books, job: usize) -> Option<Move> {
    let settle = |(order, it): (usize, &Order)| match it.step {
        Step::Requested => Some(Move::Confirm { order }),
        Step::Issued | Step::Disputed => Some(Move::Accept { order, total: it.total(), revision: it.revision }),
        _ => None,
    };
    let supply = |part: usize| {
        let (article, quantity) = (books.parts[part].article, books.parts[part].quantity - books.still_to_order(part));
        let do_without =
            if quantity == 0 { Move::DeletePart { part } } else { Move::EditPart { part, article, quantity } };
        let supplier = (0..2).find(|supplier| books.offer(part, *supplier).is_some());
        supplier.map_or(do_without, |supplier| Move::Order { parts: vec![part], supplier })
    };
    let waiting = books.returns.iter().position(|it| books.orders[it.order].job == job && it.answer == Answer::None);
    (waiting.map(|sent_back| Move::Credit { sent_back, fee: 0 }))
        .or_else(|| books.parts_of(job).into_iter().find(|part| books.still_to_order(*part) > 0).map(supply))
        .or_else(|| books.orders.iter().enumerate().rev().filter(|(_, it)| it.job == job).find_map(settle))
}

/// Only the newest job is worked on, so that it gets far. The others must stay as they are.
fn kinds_of_moves(books: &Books) -> Vec<Kind> {
    let Some(job) = books.jobs.len().checked_sub(1) else { return vec![(1, vec![Move::OpenJob])] };
    let orders: Vec<_> = (0..books.orders.len()).filter(|order| books.orders[*order].job == job).collect();
    let mut kinds = vec![
        (if orders.len() > 3 { 12 } else { 0 }, vec![Move::OpenJob, Move::OpenJob, Move::OpenJob, Move::Reset]),
        (5, vec![Move::Install, Move::Evict, Move::Import, Move::ResetToExport, Move::ResetToExport]),
    ];
    kinds.extend(for_job(books, job));
    kinds.extend(orders.iter().flat_map(|order| for_order(books, *order)));
    for (sent_back, it) in books.returns.iter().enumerate().filter(|(_, it)| orders.contains(&it.order)) {
        let credits = [0, 0, 0, 3, 2500].map(|fee| Move::Credit { sent_back, fee });
        let weight = if it.answer == Answer::None { 80 } else { 1 };
        kinds.push((weight, [&credits[..], &[Move::Reject { sent_back }]].concat()));
    }
    kinds.into_iter().filter(|(weight, moves)| *weight > 0 && !moves.is_empty()).collect()
}

impl ReferenceStateMachine for Books {
    type State = Self;
    type Transition = Move;

    fn init_state() -> BoxedStrategy<Self> {
        Just(Self::default()).boxed()
    }

    fn transitions(books: &Self) -> BoxedStrategy<Move> {
        let kinds = kinds_of_moves(books).into_iter().map(|(weight, moves)| (weight, select(moves)));
        Union::new_weighted(kinds.collect()).boxed()
    }

    fn apply(books: Self, next: &Move) -> Self {
        books.after(next)
    }

    /// Shrinking leaves moves out, after which a later one may name what isn't there.
    fn preconditions(books: &Self, next: &Move) -> bool {
        kinds_of_moves(books).iter().any(|(_, moves)| moves.contains(next))
    }
}
