//! A plain ledger of units and cents, written from docs/lifecycle.md. It uses nothing of the sandbox's code.
//!
//! Where the sandbox adds and subtracts, this lays out every unit and looks at where it is.

use std::collections::BTreeSet;

pub struct Article {
    pub name: &'static str,
    /// For each vehicle.
    pub numbers: [&'static str; 2],
    /// For each supplier.
    pub cents: [u64; 2],
}

/// The clips share a name, and fit both vehicles.
pub const ARTICLES: [Article; 4] = [
    Article { name: "Headlamp left", numbers: ["VAN-1", "UTE-1"], cents: [61_000, 45_205] },
    Article { name: "Radiator", numbers: ["VAN-2", "UTE-2"], cents: [38_999, 30_004] },
    Article { name: "Clip", numbers: ["CLIP-S", "CLIP-S"], cents: [35, 19] },
    Article { name: "Clip", numbers: ["CLIP-L", "CLIP-L"], cents: [104, 4] },
];

/// Jobs, parts, orders and returns go by their places in the books, and a line by its part.
#[derive(Clone, Debug, PartialEq)]
pub enum Move {
    OpenJob,
    ChangeVehicle {
        job: usize,
    },
    AddPart {
        job: usize,
        article: usize,
        quantity: usize,
    },
    EditPart {
        part: usize,
        article: usize,
        quantity: usize,
    },
    DeletePart {
        part: usize,
    },
    Order {
        parts: Vec<usize>,
        supplier: usize,
    },
    Confirm {
        order: usize,
    },
    Cancel {
        order: usize,
        by_supplier: bool,
    },
    DropLine {
        order: usize,
        part: usize,
    },
    BackOrder {
        order: usize,
        part: usize,
    },
    Amend {
        order: usize,
        part: usize,
        quantity: usize,
        cents: u64,
        freight: u64,
    },
    Reconcile {
        order: usize,
    },
    Accept {
        order: usize,
        total: u64,
        revision: u64,
    },
    Return {
        order: usize,
        part: usize,
        quantity: usize,
        replace: bool,
    },
    Credit {
        sent_back: usize,
        fee: u64,
    },
    Reject {
        sent_back: usize,
    },
    Install,
    Evict,
    /// Imports the world's own export.
    Import,
    /// Makes the export the world of a new tenant, and resets that with the seed that built it.
    ResetToExport,
    Reset,
}

#[derive(Clone, Debug, Default)]
pub struct Job {
    pub vehicle: usize,
    /// Suppliers, each with a part number.
    sold_out: BTreeSet<(usize, &'static str)>,
}

#[derive(Clone, Debug)]
pub struct Part {
    pub job: usize,
    pub article: usize,
    pub quantity: usize,
    pub is_deleted: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    pub part: usize,
    article: usize,
    number: &'static str,
    /// Each is a count and a price.
    pub ordered: (usize, u64),
    pub invoiced: (usize, u64),
    is_back_ordered: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    Requested,
    Cancelled,
    Issued,
    Disputed,
    Reconciled,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Order {
    pub job: usize,
    pub supplier: usize,
    pub step: Step,
    pub lines: Vec<Line>,
    pub freight: u64,
    pub revision: u64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    None,
    Credited(u64),
    Rejected,
}

#[derive(Clone, Debug)]
pub struct Return {
    pub order: usize,
    part: usize,
    quantity: usize,
    replace: bool,
    pub answer: Answer,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Place {
    OnItsWay,
    OnTheShelf,
    /// It went back, and the job does without it.
    DoneWithout,
    /// It went back or never came, and leaves a gap.
    Gone,
}

#[derive(Clone, Debug, Default)]
pub struct Books {
    pub jobs: Vec<Job>,
    pub parts: Vec<Part>,
    pub orders: Vec<Order>,
    pub returns: Vec<Return>,
    /// The repairer's events since the world was loaded.
    pub events: Vec<&'static str>,
    pub was_last_move_allowed: bool,
}

fn cost((count, cents): (usize, u64)) -> u64 {
    std::iter::repeat_n(cents, count).sum()
}

/// The price less the price before GST.
#[expect(clippy::cast_precision_loss, clippy::cast_possible_truncation, clippy::cast_sign_loss, reason = "small sums")]
pub fn gst_in(cents: u64) -> u64 {
    cents - (cents as f64 / 1.15).round() as u64
}

fn only_if(is_allowed: bool) -> Option<()> {
    is_allowed.then_some(())
}

impl Order {
    pub fn has_invoice(&self) -> bool {
        !matches!(self.step, Step::Requested | Step::Cancelled)
    }

    pub fn total(&self) -> u64 {
        self.lines.iter().map(|line| cost(line.invoiced)).sum::<u64>() + self.freight
    }

    fn line(&self, part: usize) -> Option<&Line> {
        self.lines.iter().find(|line| line.part == part)
    }
}

impl Books {
    fn returns_on(&self, order: usize, part: usize) -> impl Iterator<Item = &Return> {
        self.returns.iter().filter(move |it| (it.order, it.part) == (order, part) && it.answer != Answer::Rejected)
    }

    /// The units of one line, with any that the invoice has beyond the order in front.
    fn units_of_line(&self, place: usize, line: &Line) -> Vec<Place> {
        let order = &self.orders[place];
        let (ordered, came) = (line.ordered.0, if order.has_invoice() { line.invoiced.0 } else { 0 });
        let mut units = vec![Place::OnTheShelf; came];
        for sent_back in self.returns_on(place, line.part).filter(|it| it.answer != Answer::None) {
            for _ in 0..sent_back.quantity {
                let mut on_the_shelf = (0..came).filter(|unit| units[*unit] == Place::OnTheShelf);
                let unit = if sent_back.replace { on_the_shelf.next_back() } else { on_the_shelf.next() }.unwrap();
                let was_never_wanted = unit + ordered < came;
                units[unit] = if sent_back.replace || was_never_wanted { Place::Gone } else { Place::DoneWithout };
            }
        }
        while units.len() < ordered {
            units.push(if order.step == Step::Reconciled { Place::Gone } else { Place::OnItsWay });
        }
        units
    }

    fn live_lines(&self, part: usize) -> impl Iterator<Item = (usize, &Line)> {
        let live = self.orders.iter().enumerate().filter(|(_, order)| order.step != Step::Cancelled);
        live.filter_map(move |(place, order)| Some((place, order.line(part)?)))
    }

    /// Only units of what the part is now can count for it.
    fn units(&self, part: usize) -> Vec<Place> {
        let own = self.live_lines(part).filter(|(_, line)| line.article == self.parts[part].article);
        own.flat_map(|(order, line)| self.units_of_line(order, line)).filter(|unit| *unit != Place::Gone).collect()
    }

    pub fn still_to_order(&self, part: usize) -> usize {
        (self.units(part).len()..self.parts[part].quantity).count()
    }

    pub fn parts_of(&self, job: usize) -> Vec<usize> {
        (0..self.parts.len()).filter(|part| self.parts[*part].job == job && !self.parts[*part].is_deleted).collect()
    }

    fn is_estimated(&self, part: usize) -> bool {
        !self.parts[part].is_deleted && self.still_to_order(part) > 0
    }

    pub fn number_of(&self, part: usize) -> &'static str {
        ARTICLES[self.parts[part].article].numbers[self.jobs[self.parts[part].job].vehicle]
    }

    /// The count and the price, if this supplier offers the part.
    pub fn offer(&self, part: usize, supplier: usize) -> Option<(usize, u64)> {
        let Part { job, article, .. } = self.parts[part];
        only_if(self.is_estimated(part) && !self.jobs[job].sold_out.contains(&(supplier, self.number_of(part))))?;
        Some((self.still_to_order(part), ARTICLES[article].cents[supplier]))
    }

    pub fn status(&self, job: usize) -> &'static str {
        let live: Vec<_> = self.orders.iter().filter(|it| it.job == job && it.step != Step::Cancelled).collect();
        let waits = |it: &Return| self.orders[it.order].job == job && it.replace && it.answer == Answer::None;
        let is_settled = live.iter().all(|order| order.step == Step::Reconciled) && !self.returns.iter().any(waits);
        match self.parts_of(job).as_slice() {
            _ if live.is_empty() => "draft",
            parts @ [_, ..] if is_settled && parts.iter().all(|part| !self.is_estimated(*part)) => "completed",
            _ => "ordering",
        }
    }

    /// Each of a job's invoices: its total, and the sum of its credits.
    pub fn postings(&self, job: usize) -> Vec<(u64, u64)> {
        let credit = |order: usize, it: &Return| match it.answer {
            Answer::Credited(cents) if it.order == order => cents,
            _ => 0,
        };
        let invoices = self.orders.iter().enumerate().filter(|(_, it)| it.job == job && it.has_invoice());
        invoices.map(|(order, it)| (it.total(), self.returns.iter().map(|it| credit(order, it)).sum())).collect()
    }

    /// The events of a move that has led to these books, as docs/webhooks.md lists them.
    fn events_of(&self, made: &Move, before: &Self) -> Vec<&'static str> {
        let step_of = |order: usize| self.orders[order].step;
        let mut events = match *made {
            Move::OpenJob => vec!["job.inserted"],
            Move::ChangeVehicle { .. } => vec!["job.updated"],
            Move::Return { .. } => vec!["return.requested"],
            Move::Credit { .. } => vec!["return.accepted"],
            Move::Reject { .. } => vec!["return.rejected"],
            _ if self.orders == before.orders => vec![],
            Move::Order { .. } => vec!["procurement.order_requested"],
            Move::Confirm { .. } => vec!["procurement.order_confirmed"],
            Move::Cancel { .. } => vec!["procurement.cancelled"],
            Move::DropLine { order, .. } if step_of(order) == Step::Cancelled => {
                vec!["procurement.updated", "procurement.cancelled"]
            }
            Move::DropLine { .. } | Move::BackOrder { .. } => vec!["procurement.updated"],
            Move::Amend { .. } => vec!["invoice.updated"],
            Move::Reconcile { order } if step_of(order) == Step::Disputed => vec!["invoice.disputed"],
            Move::Reconcile { .. } | Move::Accept { .. } => vec!["invoice.reconciled"],
            _ => vec![],
        };
        let is_completed = |books: &Self, job| job < books.jobs.len() && books.status(job) == "completed";
        let newly = (0..self.jobs.len()).filter(|job| is_completed(self, *job) && !is_completed(before, *job));
        events.extend(newly.map(|_| "job.completed"));
        events
    }

    /// The books after a move. One that is not allowed leaves them as they were.
    pub fn after(self, next: &Move) -> Self {
        let mut changed = self.clone();
        if changed.make(next).is_none() {
            return Self { was_last_move_allowed: false, ..self };
        }
        changed.events.extend(changed.events_of(next, &self));
        Self { was_last_move_allowed: true, ..changed }
    }

    fn make(&mut self, next: &Move) -> Option<()> {
        match *next {
            Move::OpenJob => self.jobs.push(Job::default()),
            Move::ChangeVehicle { job } => self.jobs[job].vehicle ^= 1,
            Move::AddPart { job, article, quantity } => {
                self.parts.push(Part { job, article, quantity, is_deleted: false });
            }
            Move::EditPart { part, article, quantity } => {
                only_if(
                    self.is_estimated(part) && (article == self.parts[part].article || self.units(part).is_empty()),
                )?;
                (self.parts[part].article, self.parts[part].quantity) = (article, quantity);
            }
            Move::DeletePart { part } => {
                only_if(self.is_estimated(part) && self.units(part).iter().all(|unit| *unit == Place::DoneWithout))?;
                self.parts[part].is_deleted = true;
            }
            Move::Order { ref parts, supplier } => self.place_order(parts, supplier)?,
            Move::Confirm { order } => self.requested(order)?.step = Step::Issued,
            Move::Cancel { order, .. } => self.requested(order)?.step = Step::Cancelled,
            Move::DropLine { order, part } => self.drop_line(order, part)?,
            Move::BackOrder { order, part } => {
                let order = Some(&mut self.orders[order]).filter(|it| it.step != Step::Cancelled)?;
                order.lines.iter_mut().find(|line| line.part == part)?.is_back_ordered = true;
            }
            Move::Amend { order, part, quantity, cents, freight } => {
                self.amend(order, part, (quantity, cents), freight)?;
            }
            Move::Reconcile { order } => {
                let order = Some(&mut self.orders[order]).filter(|it| it.has_invoice())?;
                let agrees = order.freight == 0 && order.lines.iter().all(|line| line.ordered == line.invoiced);
                order.step = if agrees || order.step == Step::Reconciled { Step::Reconciled } else { Step::Disputed };
            }
            Move::Accept { order, total, revision } => {
                let order = &mut self.orders[order];
                only_if(order.has_invoice() && (total, revision) == (order.total(), order.revision))?;
                order.step = Step::Reconciled;
            }
            Move::Return { order, part, quantity, replace } => {
                self.returns.push(Return { order, part, quantity, replace, answer: Answer::None });
                let asked: usize = self.returns_on(order, part).map(|it| it.quantity).sum();
                only_if(self.orders[order].has_invoice() && asked <= self.orders[order].line(part)?.invoiced.0)?;
            }
            Move::Credit { sent_back, fee } => {
                let asked = Some(&mut self.returns[sent_back]).filter(|it| it.answer == Answer::None)?;
                let goods = cost((asked.quantity, self.orders[asked.order].line(asked.part)?.invoiced.1));
                asked.answer = Answer::Credited(goods.checked_sub(fee)?);
            }
            Move::Reject { sent_back } => {
                Some(&mut self.returns[sent_back]).filter(|it| it.answer == Answer::None)?.answer = Answer::Rejected;
            }
            Move::Install | Move::Evict => {}
            Move::Import | Move::ResetToExport => self.events.clear(),
            Move::Reset => *self = Self::default(),
        }
        Some(())
    }

    fn requested(&mut self, order: usize) -> Option<&mut Order> {
        Some(&mut self.orders[order]).filter(|it| it.step == Step::Requested)
    }

    fn place_order(&mut self, parts: &[usize], supplier: usize) -> Option<()> {
        let line = |&part: &usize| {
            let (ordered, article) = (self.offer(part, supplier)?, self.parts[part].article);
            Some(Line {
                part,
                article,
                number: self.number_of(part),
                ordered,
                invoiced: ordered,
                is_back_ordered: false,
            })
        };
        let (lines, job) = (parts.iter().map(line).collect::<Option<_>>()?, self.parts[parts[0]].job);
        self.orders.push(Order { job, supplier, step: Step::Requested, lines, freight: 0, revision: 1 });
        Some(())
    }

    fn drop_line(&mut self, order: usize, part: usize) -> Option<()> {
        let order = self.requested(order)?;
        let (job, lacking) = (order.job, (order.supplier, order.line(part)?.number));
        order.lines.retain(|line| line.part != part);
        if order.lines.is_empty() {
            order.step = Step::Cancelled;
        }
        self.jobs[job].sold_out.insert(lacking);
        Some(())
    }

    fn amend(&mut self, place: usize, part: usize, (count, cents): (usize, u64), freight: u64) -> Option<()> {
        let before = self.orders[place].clone();
        only_if(matches!(before.step, Step::Issued | Step::Disputed))?;
        let line = before.line(part)?;
        let units = self.units_of_line(place, line);
        let has_all_gone_back = units.iter().all(|unit| matches!(unit, Place::Gone | Place::DoneWithout));
        let has_credit = self.returns_on(place, part).any(|it| it.answer != Answer::None);
        only_if(self.returns_on(place, part).map(|it| it.quantity).sum::<usize>() <= count)?;
        only_if((cents == line.invoiced.1 || !has_credit) && (count == line.invoiced.0 || !has_all_gone_back))?;

        let order = &mut self.orders[place];
        order.lines.iter_mut().find(|line| line.part == part)?.invoiced = (count, cents);
        order.freight = freight;
        if *order != before {
            (order.step, order.revision) = (Step::Issued, order.revision + 1);
        }
        Some(())
    }
}
