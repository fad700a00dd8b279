//! When a supplier's offers arrive, if a fault or the autopilot makes suppliers quote late.

use crate::problem::{Code, Result};
use crate::world::{Directory, FaultType, Id, Job, Offer, Part, Role, Time, World};

/// The `asked_at` of a part whose quotes are all in.
const LONG_AGO: Time = Time::FIRST;

impl Part {
    pub fn skip_quoting(&mut self) {
        self.asked_at = self.asked_at.and(Some(LONG_AGO));
    }
}

impl World<'_> {
    /// The `asked_at` of a part that is new or has become another one.
    pub fn asking_time(&self) -> Option<Time> {
        self.header().autopilot.supplier?.habits.quotes_after_seconds.map(|_| self.now())
    }

    /// When suppliers that quote late were asked for this part, and how long the last of them takes.
    fn asking(&self, part: &Part) -> Option<(Time, i64)> {
        if let Some(firing) = self.firing.filter(|it| it.effect.kind == FaultType::LateQuotes) {
            let asked_at = self.now().plus_millis(firing.millis_since_onset.unwrap_or_default().saturating_neg());
            return Some((asked_at, firing.effect.millis().into()));
        }
        let pilot = self.header().autopilot.supplier.filter(|_| part.asked_at != Some(LONG_AGO))?;
        let longest_millis = i64::from(pilot.habits.quotes_after_seconds?.get()).saturating_mul(1000);
        Some((part.asked_at.unwrap_or(pilot.since).max(pilot.since), longest_millis))
    }

    /// When this supplier will quote for a part, unless it has. Suppliers answer at even steps, in their order.
    pub(super) fn awaited_quote(&self, directory: &Directory, part: &Part, supplier_id: Id) -> Option<Time> {
        let (asked_at, longest_millis) = self.asking(part)?;
        let suppliers = || directory.businesses.iter().filter(|it| it.kind == Role::Supplier).zip(1_i64..);
        let (_, place) = suppliers().find(|(it, _)| it.id == supplier_id)?;
        let wait = longest_millis.saturating_mul(place).checked_div(suppliers().last()?.1)?;
        Some(asked_at.plus_millis(wait)).filter(|at| *at > self.now())
    }

    pub(in crate::world) fn check_is_quoted(&self, job: &Job, offer: &Offer) -> Result<()> {
        let directory = self.single::<Directory>()?;
        let part = job.parts.iter().find(|part| part.id == offer.part_id);
        match part.and_then(|part| self.awaited_quote(&directory, part, offer.supplier_id)) {
            Some(at) => Err(Code::NotFound.because(format!(
                "the supplier will not make the offer {} until {at}; read the basket again then",
                offer.id
            ))),
            None => Ok(()),
        }
    }
}
