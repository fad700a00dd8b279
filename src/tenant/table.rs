//! Finds a method in the two tables.

use crate::problem::{Code, Problem, Result, nearest, quoted};
use crate::rpc::Method;
use crate::{controls, methods};

/// The API's methods, then the controls.
pub fn all_methods() -> impl Iterator<Item = &'static Method> {
    methods::ALL.iter().chain(controls::ALL).copied()
}

pub fn method_named(name: &str) -> Result<&'static Method> {
    all_methods().find(|method| method.name == name).ok_or_else(|| unknown_method(name))
}

/// `path` is what was asked for, after any tenant prefix.
pub fn method_at(path: &str) -> Result<&'static Method> {
    all_methods().find(|method| method.is_at(path)).ok_or_else(|| unknown_method(path))
}

pub fn unknown_method(path: &str) -> Problem {
    let typed = path.trim_end_matches('/').rsplit('/').next().unwrap_or_default();
    let name = nearest(typed, all_methods().map(|method| method.name));
    let meant = all_methods().find(|method| Some(method.name) == name).map(Method::path).unwrap_or_default();
    Code::UnknownMethod.because(format!("there is no method at {}; did you mean {meant}?", quoted(path)))
}
