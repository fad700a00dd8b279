//! Gives a world that an earlier release stored the rows that its format lacks.

use std::rc::Rc;

use super::{CatalogVehicle, Indexed, Job, Order, Return, STORED_FORMAT, World};
use crate::problem::Result;

impl World<'_> {
    fn index_all<T: Indexed + Clone>(
        &mut self,
        mut first: impl FnMut(&mut Self, u64, &mut T) -> Result<()>,
    ) -> Result<()> {
        for number in 1..=self.tally::<T>().count as u64 {
            let Some(mut record) = self.numbered::<T>(number)?.map(Rc::unwrap_or_clone) else { continue };
            first(self, number, &mut record)?;
            self.regroup(number, &[], &record)?;
        }
        Ok(())
    }

    /// Formats 1 to 3 have no index and no list of loaded ids, and counted a part's units by what was ordered.
    pub(super) fn upgrade(&mut self) -> Result<()> {
        self.index_all::<CatalogVehicle>(|world, number, vehicle| {
            vehicle.label_row(number).map(|(key, text)| world.write_row(key, Some(text)))
        })?;
        self.index_all::<Order>(|_, _, _| Ok(()))?;
        self.index_all::<Return>(|_, _, _| Ok(()))?;
        self.index_all::<Job>(|world, number, job| {
            let before = job.clone();
            world.follow_history(job)?;
            if *job == before { Ok(()) } else { world.replace_numbered(number, job) }
        })?;
        self.note_loaded_ids()?;
        self.header_mut().format = STORED_FORMAT;
        Ok(())
    }
}
