//! What an accepted return gives back, and the tax within that.
//!
//! An invoice's credits are taxed as one running total. Each rounded by itself, they could give back more tax than was
//! charged.

use std::collections::BTreeMap;

use crate::limits;
use crate::problem::Result;
use crate::world::{Id, Money, Return, ReturnStatus, World};

const LONGEST_FIELD: &str = r#","credit_tax":"99999999999999.99""#;

/// The sum of some credits, and the tax that they gave back.
#[derive(Clone, Copy, Default)]
struct Credited {
    total: Money,
    tax: Money,
}

impl Credited {
    fn by(returns: &[Return]) -> Self {
        returns.iter().fold(Self::default(), Self::and)
    }

    fn and(self, asked: &Return) -> Self {
        Self { total: self.total.plus(asked.credit().unwrap_or_default()), tax: self.tax.plus(asked.tax()) }
    }
}

impl Return {
    pub fn credit(&self) -> Option<Money> {
        (self.status == ReturnStatus::Accepted).then(|| self.goods().minus(self.restocking_fee))
    }

    /// The tax within its credit, and zero if it has none.
    pub fn tax(&self) -> Money {
        self.credit().map(|credit| self.credit_tax.unwrap_or(credit.included_tax())).unwrap_or_default()
    }

    fn carry_on_from(&mut self, earlier: Credited) {
        self.credit_tax = self.credit().and_then(|credit| {
            let tax = earlier.total.plus(credit).included_tax().minus(earlier.tax).min(credit);
            (tax != credit.included_tax()).then_some(tax)
        });
    }

    /// Fixes the tax of a new credit, given the other returns of its invoice.
    pub fn tax_after(&mut self, earlier: &[Return]) {
        self.carry_on_from(Credited::by(earlier));
    }
}

impl World<'_> {
    /// Taxes an invoice's credits anew if they don't add up, as in a document that was edited or is from an earlier release.
    pub(in crate::world) fn mend_credits(&mut self, job_id: Id) -> Result<()> {
        let mut of_orders = BTreeMap::<Id, Vec<Return>>::new();
        for asked in self.returns_of(job_id)? {
            of_orders.entry(asked.procurement_id).or_default().push(asked);
        }
        for returns in of_orders.into_values() {
            let Credited { total, tax } = Credited::by(&returns);
            // A full world must still open, so there they stay as they are.
            let room = limits::WORLD_BYTES.saturating_sub(self.header().tallies.world_bytes());
            if tax == total.included_tax() || room < returns.len().saturating_mul(LONGEST_FIELD.len()) {
                continue;
            }
            let mut earlier = Credited::default();
            for mut asked in returns {
                asked.carry_on_from(earlier);
                earlier = earlier.and(&asked);
                self.update(&asked)?;
            }
        }
        Ok(())
    }
}
