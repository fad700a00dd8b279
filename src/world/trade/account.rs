//! The one account of a part's units. Its status, its offers and its job's completion all follow from it.

use std::collections::BTreeMap;

use crate::world::{Id, Line, Order, Return, ReturnStatus};

/// What has become of the units that were ordered for a part. Once there is an invoice, it says how many came.
#[derive(Clone, Copy, Debug, Default)]
pub struct Account {
    /// Ordered and not invoiced. They are no longer expected once the invoice is reconciled.
    on_order: u32,
    /// Invoiced, and not taken back by the supplier.
    held: u32,
    /// Taken back with no replacement asked for, so the job needs that many fewer.
    given_up: u32,
    /// True while one of its orders isn't reconciled, or a return with `replace` has no answer.
    pub is_unsettled: bool,
}

/// What returns have done to one line of one order.
#[derive(Clone, Copy, Default)]
struct Returned {
    all: u32,
    without_replacement: u32,
    awaits_answer: bool,
}

fn returned_by_line(returns: &[Return]) -> BTreeMap<(Id, Id), Returned> {
    let mut lines = BTreeMap::<_, Returned>::new();
    for sent_back in returns {
        for line in &sent_back.lines {
            let sum = lines.entry((sent_back.procurement_id, line.part_id)).or_default();
            let taken = if sent_back.status == ReturnStatus::Accepted { line.quantity.get() } else { 0 };
            sum.all = sum.all.saturating_add(taken);
            sum.without_replacement = sum.without_replacement.saturating_add(if sent_back.replace { 0 } else { taken });
            sum.awaits_answer |= sent_back.replace && sent_back.status == ReturnStatus::Requested;
        }
    }
    lines
}

impl Account {
    /// The account of each part that is on a live order, also of one that has since been deleted.
    pub fn of_parts(orders: &[Order], returns: &[Return]) -> BTreeMap<Id, Self> {
        let (returned, mut accounts) = (returned_by_line(returns), BTreeMap::<Id, Self>::new());
        for order in orders.iter().filter(|order| order.is_live()) {
            for (place, line) in order.lines.iter().enumerate() {
                let invoiced = order.invoice.as_ref().and_then(|invoice| invoice.lines.get(place));
                let returned = returned.get(&(order.id, line.part_id)).copied().unwrap_or_default();
                accounts.entry(line.part_id).or_default().book(line, invoiced, returned, order.is_reconciled());
            }
        }
        accounts
    }

    fn book(&mut self, ordered: &Line, invoiced: Option<&Line>, returned: Returned, is_reconciled: bool) {
        let (ordered, invoiced) = (ordered.quantity.get(), invoiced.map_or(0, |line| line.quantity.get()));
        if !is_reconciled {
            self.on_order = self.on_order.saturating_add(ordered.saturating_sub(invoiced));
        }
        self.held = self.held.saturating_add(invoiced.saturating_sub(returned.all));
        // Sending back what came beyond the order doesn't lower the need.
        let surplus = invoiced.saturating_sub(ordered);
        self.given_up = self.given_up.saturating_add(returned.without_replacement.saturating_sub(surplus));
        self.is_unsettled |= !is_reconciled || returned.awaits_answer;
    }

    pub fn has_units(self) -> bool {
        self.on_order > 0 || self.held > 0
    }

    /// How many of the part's quantity need no further order.
    pub fn covered(self) -> u32 {
        self.on_order.saturating_add(self.held).saturating_add(self.given_up)
    }
}
