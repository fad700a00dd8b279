//! The files that are fixed at build time. The host holds them, so that an edit to one compiles no Rust.

use std::fmt;
use std::rc::Rc;

use serde_json::Value;

use crate::problem::{Problem, Result};

type Reader = dyn Fn(&str) -> Option<String>;

/// A checked-in file is named by its path in the project. `scripts/lib/assets.mjs` lists them all.
#[derive(Clone)]
pub struct Assets(Rc<Reader>);

impl Assets {
    pub fn new(read: impl Fn(&str) -> Option<String> + 'static) -> Self {
        Self(Rc::new(read))
    }

    pub fn find(&self, name: &str) -> Option<String> {
        self.0(name)
    }

    /// A file that every build has.
    pub fn text(&self, name: &str) -> Result<String> {
        self.find(name).ok_or_else(|| Problem::internal(format!("this build lacks the file {name}")))
    }

    pub fn json(&self, name: &str) -> Result<Value> {
        serde_json::from_str(&self.text(name)?).map_err(Problem::internal)
    }
}

impl fmt::Debug for Assets {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("Assets")
    }
}
