//! What is bought: jobs, orders, invoices, returns and their money.

mod account;
mod credit;
mod image;
mod invoice;
mod job;
mod money;
mod order;
mod progress;
mod returns;

pub use account::Account;
pub use image::*;
pub use invoice::*;
pub use job::*;
pub use money::*;
pub use order::*;
pub use returns::*;
