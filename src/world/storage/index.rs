//! Groups of records, such as a job's orders, so that a list reads only the rows that it returns.
//!
//! A group's members are the set bits of its rows at `<kind>@<group>/<page>`. A row for each member would be simpler,
//! but Cloudflare bills each row that an import writes.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::problem::Result;
use crate::world::{Indexed, KeyRange, Time, Window, World, number_in, parse_row, record_key};

const NUMBERS_A_ROW: u64 = 64;
const WAITING: &str = "waiting";

/// The group of a record that has waited for an answer since this time. Times sort as text.
pub fn waiting_since(time: Time) -> String {
    format!("{WAITING}:{time}")
}

fn prefix_of<T: Indexed>(group: &str) -> String {
    [T::KIND, "@", group].concat()
}

fn members_in((key, bits): &(String, String)) -> Result<impl Iterator<Item = u64> + use<>> {
    let (first, bits) = (number_in(key).saturating_mul(NUMBERS_A_ROW), parse_row::<u64>(bits)?);
    Ok((0..NUMBERS_A_ROW).filter(move |bit| bits >> bit & 1 == 1).map(move |bit| first.saturating_add(bit)))
}

impl World<'_> {
    /// Moves the record with this number out of the groups that it has left, and into those that it has joined.
    pub(in crate::world) fn regroup<T: Indexed>(&mut self, number: u64, was_in: &[String], record: &T) -> Result<()> {
        let is_in = record.groups();
        let left = was_in.iter().filter(|group| !is_in.contains(group)).map(|group| (group, false));
        let joined = is_in.iter().filter(|group| !was_in.contains(group)).map(|group| (group, true));
        for (group, is_member) in left.chain(joined) {
            let (key, bit) =
                (record_key(&prefix_of::<T>(group), number / NUMBERS_A_ROW), 1 << (number % NUMBERS_A_ROW));
            let bits = self.row::<u64>(&key)?.map_or(0, |(bits, _)| *bits);
            let bits = if is_member { bits | bit } else { bits & !bit };
            self.write_row(key, (bits != 0).then(|| bits.to_string()));
        }
        Ok(())
    }

    /// The numbers of the records that are in any of these groups, oldest first.
    pub fn members<T: Indexed>(&self, groups: &[String], window: Window) -> Result<Vec<u64>> {
        let mut numbers = BTreeSet::new();
        for prefix in groups.iter().map(|group| prefix_of::<T>(group)) {
            let rows = KeyRange { start: record_key(&prefix, window.after / NUMBERS_A_ROW), end: format!("{prefix}0") };
            // Each row has a member, though those of the first may all have been seen.
            let mut wanted = window.limit;
            for row in self.scan(rows, window.limit.saturating_add(1), "")? {
                for number in members_in(&row)?.filter(|number| *number > window.after).take(wanted) {
                    numbers.insert(number);
                    wanted = wanted.saturating_sub(1);
                }
            }
        }
        Ok(numbers.into_iter().take(window.limit).collect())
    }

    /// The record that has waited longest. See [`waiting_since`].
    pub fn longest_waiting<T: Indexed>(&self) -> Result<Option<Rc<T>>> {
        let prefix = prefix_of::<T>(WAITING);
        let Some(row) = self.scan(KeyRange { start: format!("{prefix}:"), end: format!("{prefix};") }, 1, "")?.pop()
        else {
            return Ok(None);
        };
        members_in(&row)?.next().map_or(Ok(None), |number| self.numbered(number))
    }
}
