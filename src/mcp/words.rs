//! Each remedy in the words of an agent, which has tools and can call no method.

use crate::remedy::{Missing, Remedy};

/// Nothing if no tool helps.
pub fn for_tools(remedy: &Remedy) -> Option<String> {
    let advice = match remedy {
        Remedy::LookUp { missing } => match missing {
            Missing::Job => "call list_jobs",
            Missing::Part => "take part_id from get_job",
            Missing::Offer => "take offer ids from recommend_basket",
            Missing::Order | Missing::Return => "call get_job to see a job's own",
            Missing::Line => "call get_procurement to see its lines",
            Missing::Event => "take an id from list_webhooks",
            Missing::Fault | Missing::Integration | Missing::Business => return None,
        },
        Remedy::UseAnotherReference { .. } => "use another reference, or call get_job to go on with that one",
        Remedy::CancelOrder { .. } => "cancel that order first with cancel_procurement",
        Remedy::ReturnPart { .. } => "that order is confirmed, so return the part with return_part",
        Remedy::KeepWhatIsBought { bought, adds_other, .. } => {
            let then = if *adds_other { "and add the other part" } else { "if the job needs no more" };
            return Some(format!("set its quantity to {bought} with update_job {then}"));
        }
        Remedy::LeavePartOut { .. } => "leave it out, or call get_job to find that order",
        Remedy::TakeOtherOffer { .. } => "call recommend_basket again for other offers",
        Remedy::AwaitQuote { .. } => "call recommend_basket again then",
        Remedy::ReadOrder { .. } => "call get_procurement to see what comes next",
        Remedy::ReadReturn { .. } => "call get_job to see what comes next",
        Remedy::BackOrderOrReturn => "give the line an expected_at, or have the repairer return it with return_part",
        Remedy::AwaitConfirmation => "call confirm_procurement first",
        Remedy::AcceptNewTotal { .. } => "call accept_invoice with that total if you agree",
        Remedy::AcceptNewRevision => "call accept_invoice with that revision if you agree",
        Remedy::CancelInsteadOfReturn => "cancel this one with cancel_procurement",
        Remedy::NameTenant => "connect to /mcp/<any name> instead",
        Remedy::ResetWorld => "call reset_sandbox, or connect to /mcp/<another name>",
        Remedy::EndFault => "stop calling, or call set_fault with clear",
        Remedy::TurnOnAutopilot => "reset_sandbox to the scenario hard-day has one",
        Remedy::Subscribe | Remedy::SubscribeToProbe => "call resend_webhook with a url",
        Remedy::Listen => "the developer can forward them with: rails-sandbox listen --forward-to <your URL>",
        Remedy::AllowHost => {
            "write localhost, 127.0.0.1, [::1] or 0.0.0.0, or ask the sandbox's operator to add it to the setting \
             WEBHOOK_ALLOWED_HOSTS"
        }
        Remedy::Probe => "To test that, call set_fault with tampered_event, then open_repair_job and get_report.",
        // These name no method.
        Remedy::CorrectField { .. }
        | Remedy::OrderElsewhere
        | Remedy::AwaitNewOrder
        | Remedy::PlaceNewOrder
        | Remedy::ForkElsewhere
        | Remedy::WriteHttpUrl
        | Remedy::RemovePassword => return remedy.for_api(),
    };
    Some(advice.into())
}
