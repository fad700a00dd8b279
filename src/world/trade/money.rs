//! Amounts in New Zealand dollars, kept as whole cents.

use std::fmt;
use std::iter::Sum;

use rust_decimal::Decimal;
use rust_decimal::prelude::ToPrimitive;
use serde::de::{Error, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::problem::quoted;
use crate::world::values::{Quantity, inline_schema};

pub const CURRENCY_CODE: &str = "NZD";

/// With the limits on quantities and lines, no total of such prices can overflow.
const HIGHEST_PRICE_CENTS: u64 = 999_999_999;
/// More than any invoice can come to.
const HIGHEST_TOTAL_CENTS: u64 = 9_999_999_999_999_999;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Money(u64);

inline_schema!(Money, { "type": "string", "pattern": "^[0-9]+\\.[0-9]{2}$" });

impl Money {
    pub fn times(self, quantity: Quantity) -> Self {
        Self(self.0.saturating_mul(quantity.get().into()))
    }

    pub fn plus(self, other: Self) -> Self {
        Self(self.0.saturating_add(other.0))
    }

    /// Never below zero.
    pub fn minus(self, other: Self) -> Self {
        Self(self.0.saturating_sub(other.0))
    }

    pub fn from_cents(cents: u64) -> Self {
        Self(cents)
    }

    /// Rounded half up. Like a price that a user gives, the result has an upper bound.
    pub fn percent(self, percent: u32) -> Self {
        Self((self.0.saturating_mul(percent.into()).saturating_add(50) / 100).min(HIGHEST_PRICE_CENTS))
    }

    /// The amount with the same dollars that a binary float falls furthest short of. Where any such amount loses a
    /// cent to `int(price * 100)`, this one does.
    #[expect(clippy::cast_precision_loss, reason = "a price has at most ten digits")]
    pub fn with_odd_cents(self) -> Self {
        let shortfall = |cents: &u64| (*cents as f64 / 100.0).mul_add(-100.0, *cents as f64);
        let dollars = self.0.saturating_sub(self.0 % 100);
        let choices = (1..100).map(|cents| dollars.saturating_add(cents));
        choices.max_by(|a, b| shortfall(a).total_cmp(&shortfall(b))).map_or(self, Self)
    }

    /// The 15% GST inside this amount: 3/23 of it, rounded half up.
    pub fn included_tax(self) -> Self {
        Self(self.0.saturating_mul(6).saturating_add(23) / 46)
    }

    fn parse(text: &str, highest_cents: u64) -> Result<Self, String> {
        let refuse = |why: &str| format!("{} {why}; write an amount such as \"489.00\"", quoted(text));
        let amount = Decimal::from_str_exact(text.trim()).ok().filter(|_| !text.contains('_'));
        let amount = amount.ok_or_else(|| refuse("is not a plain decimal, without a currency sign or commas"))?;
        if amount < Decimal::ZERO {
            return Err(refuse("is negative"));
        }
        if amount.normalize().scale() > 2 {
            return Err(refuse("has more than two decimal places"));
        }
        let cents = amount.abs().checked_mul(Decimal::ONE_HUNDRED).and_then(|cents| cents.to_u64());
        let cents = cents.filter(|cents| *cents <= highest_cents);
        cents.map(Self).ok_or_else(|| refuse(&format!("is over {}", Self(highest_cents))))
    }
}

impl Sum for Money {
    fn sum<I: Iterator<Item = Self>>(amounts: I) -> Self {
        amounts.fold(Self::default(), Self::plus)
    }
}

impl fmt::Display for Money {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}.{:02}", self.0 / 100, self.0 % 100)
    }
}

impl Serialize for Money {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

struct AmountVisitor {
    highest_cents: u64,
}

impl Visitor<'_> for AmountVisitor {
    type Value = Money;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an amount such as \"489.00\"")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Money, E> {
        Money::parse(text, self.highest_cents).map_err(E::custom)
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Money, E> {
        self.visit_str(&number.to_string())
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Money, E> {
        self.visit_str(&number.to_string())
    }

    // The shortest decimal that gives this float is the one that the user typed.
    fn visit_f64<E: Error>(self, number: f64) -> Result<Money, E> {
        self.visit_str(&number.to_string())
    }
}

impl<'de> Deserialize<'de> for Money {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(AmountVisitor { highest_cents: HIGHEST_PRICE_CENTS })
    }
}

/// Money as a request may give it. It differs from [`Money`] in its schema alone.
#[derive(Clone, Copy, Debug, Deserialize)]
pub struct MoneyInput(pub Money);

inline_schema!(MoneyInput, {
    "type": ["string", "number"], "pattern": "^[0-9]{1,7}(\\.[0-9]{1,2})?$", "minimum": 0, "maximum": 9_999_999.99
});

/// A total as a request may give it, which can be more than any one price.
#[derive(Clone, Copy, Debug)]
pub struct TotalInput(pub Money);

inline_schema!(TotalInput, { "type": ["string", "number"], "pattern": "^[0-9]{1,14}(\\.[0-9]{1,2})?$", "minimum": 0 });

impl<'de> Deserialize<'de> for TotalInput {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(AmountVisitor { highest_cents: HIGHEST_TOTAL_CENTS }).map(Self)
    }
}
