use super::CONTROL;
use crate::problem::{nearest, quoted};
use crate::rpc::prelude::*;
use crate::world::{Fault, FaultEffect, Times};
use crate::{limits, methods};

const FAIL_ONCE: (&str, &str) =
    ("faults.insert", r#"{"method": "repairer.jobs.*", "effect": {"type": "error", "status": 503}, "times": 1}"#);

pub const INSERT: Method = Method {
    name: FAIL_ONCE.0,
    about: "Make API calls fail or stall. A fault meets a call after its credential and scope are checked, and \
            never meets a control. The response names it in `x-partifact-fault`.",
    example: Example::of(FAIL_ONCE.1),
    handler: &Typed(insert),
    ..CONTROL
};

#[derive(Deserialize, JsonSchema)]
struct NewFault {
    /// A method's name, or a prefix that ends in `*`.
    method: Name,
    effect: Object<FaultEffect>,
    /// Left out, it fires until it is deleted.
    times: Option<Times>,
    /// The chance that it fires on a call. Left out, it always does.
    #[schemars(range(min = 0, max = 1))]
    probability: Option<f64>,
}

fn insert(call: &mut Call, NewFault { method, effect, times, probability }: NewFault) -> Result<Fault> {
    let fault = Fault { id: call.world.new_id(), method, effect: effect.0, times, probability };
    let names = || methods::ALL.iter().map(|method| method.name);
    if !names().any(|name| fault.method.is_pattern_of(name)) {
        let (typed, meant) = (quoted(&fault.method), nearest(&fault.method, names()).unwrap_or_default());
        return Err(Problem::in_field("method", format!("{typed} matches no API method; did you mean {meant}?")));
    }
    fault.check("")?;
    call.world.edit_single(|faults: &mut Vec<Fault>| {
        faults.push(fault.clone());
        limits::at_most(limits::FAULTS, faults.len(), "faults a world", "delete some")
    })?;
    Ok(fault)
}

pub const LIST: Method = Method {
    name: "faults.list",
    about: "List the faults that can still fire.",
    effect: Reads,
    example: Example::EMPTY.after(&[FAIL_ONCE]),
    handler: &Typed(|call, _: Nothing| Ok(Items { items: Vec::<Fault>::clone(&*call.world.single()?) })),
    ..CONTROL
};

pub const DELETE: Method = Method {
    name: "faults.delete",
    about: "Delete one fault, or all of them. The response lists those that were deleted.",
    errors: Tagged(&[Code::NotFound]),
    example: LIST.example,
    handler: &Typed(delete),
    ..CONTROL
};

#[derive(Deserialize, JsonSchema)]
struct FaultRef {
    /// Left out, all faults are deleted.
    id: Option<Id>,
}

fn delete(call: &mut Call, FaultRef { id }: FaultRef) -> Result<Items<Fault>> {
    call.world.edit_single(|faults: &mut Vec<Fault>| {
        let deleted: Items<_> = faults.extract_if(.., |fault| id.is_none_or(|id| fault.id == id)).collect();
        match id.filter(|_| deleted.items.is_empty()) {
            Some(id) => {
                Err(Code::NotFound.because(format!("there is no fault {id}, or it is used up; see faults.list")))
            }
            None => Ok(deleted),
        }
    })
}
