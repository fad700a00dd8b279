//! The page `api-reference`, written from the OpenAPI document.

use std::collections::BTreeSet;

use serde_json::Value;

use super::openapi::{self, GROUPS, LABEL, errors_of, group_of};
use super::{WRITTEN_BASE_URL, examples};
use crate::problem::{Code, Result};
use crate::rpc::{Access, Method};
use crate::tenant::{all_methods, method_named};
use crate::world::{parse_row, scenarios};

const OPENING: &str = "# API reference

Every method and control, with its fields and an example. An example runs as pasted, in a new private world.

The reference is generated from the method table, like [the OpenAPI document](http://localhost:8787/openapi.json). \
A `?` marks a field that may be left out or null. Any call can also meet `bad_request`, `payload_too_large`, \
`quota_exceeded`, `rate_limited`, `internal` and `unavailable`: see [Errors](errors.md). [Versioning](versioning.md#fidelity-labels) \
explains the labels of methods and fields.
";

fn items<'a>(value: &'a Value, key: &str) -> impl Iterator<Item = &'a Value> {
    value.get(key).and_then(Value::as_array).into_iter().flatten()
}

fn text<'a>(value: &'a Value, key: &str) -> &'a str {
    value.get(key).and_then(Value::as_str).unwrap_or_default()
}

struct Writer<'a> {
    document: &'a Value,
    /// The named types that something links to.
    linked: BTreeSet<&'a str>,
}

impl<'a> Writer<'a> {
    fn resolve(&self, schema: &'a Value) -> &'a Value {
        text(schema, "$ref").strip_prefix('#').and_then(|pointer| self.document.pointer(pointer)).unwrap_or(schema)
    }

    /// Each field's name, marked if it is optional, and its schema.
    fn fields(schema: &'a Value) -> impl Iterator<Item = (String, &'a Value)> {
        schema.get("properties").and_then(Value::as_object).into_iter().flatten().map(move |(name, field)| {
            let is_required = items(schema, "required").any(|required| required == name);
            (format!("`{name}{}`", if is_required { "" } else { "?" }), field)
        })
    }

    fn plain_type(&mut self, schema: &'a Value, name: &str) -> String {
        let bound = |key| schema.get(key).map(Value::to_string);
        match (name, text(schema, "format"), bound("minimum").zip(bound("maximum"))) {
            ("array", ..) => format!("list of {}", schema.get("items").map(|it| self.type_of(it)).unwrap_or_default()),
            ("object", ..) => {
                let fields: Vec<_> =
                    Self::fields(schema).map(|(name, it)| format!("{name}: {}", self.type_of(it))).collect();
                format!("{{{}}}", fields.join(", "))
            }
            ("string", "uuid", _) => "UUID".into(),
            ("string", "date-time", _) => "time".into(),
            ("string", ..) if schema.get("pattern").is_some() => "money".into(),
            ("integer" | "number", "" | "double", Some((least, most))) => format!("{name} from {least} to {most}"),
            _ => name.into(),
        }
    }

    fn type_of(&mut self, schema: &'a Value) -> String {
        let resolved = self.resolve(schema);
        if let Some((_, name)) = text(schema, "$ref").rsplit_once('/').filter(|_| resolved.get("properties").is_some())
        {
            self.linked.insert(name);
            return format!("[{name}](#type-{})", name.to_lowercase());
        }
        let mut choices: Vec<_> =
            items(resolved, "enum").filter_map(|it| Some(format!("`{}`", it.as_str()?))).collect();
        if choices.is_empty() {
            choices.extend(items(resolved, "oneOf").chain(items(resolved, "anyOf")).map(|it| self.type_of(it)));
            let names = items(resolved, "type").chain(resolved.get("type")).filter_map(Value::as_str);
            choices.extend(names.map(|name| self.plain_type(resolved, name)));
        }
        if choices.is_empty() { "any JSON".into() } else { choices.join(" or ") }
    }

    fn table(&mut self, schema: &'a Value, heading: &str) -> String {
        // The controls' fields have no labels.
        let has_labels = Self::fields(schema).any(|(_, field)| field.get(LABEL).is_some());
        let column = |cell: &str| if has_labels { format!(" {cell} |") } else { String::new() };
        let row = |(name, field): (String, &'a Value)| {
            let kind = self.type_of(field);
            let kind = kind.strip_suffix(" or null").filter(|_| name.ends_with("?`")).unwrap_or(&kind);
            let notes = text(field, "description").replace('\n', " ");
            format!("| {name} | {kind} |{} {notes} |\n", column(text(field, LABEL)))
        };
        let rows: String = Self::fields(schema).map(row).collect();
        let head = format!(
            "\n| {heading} | type |{} notes |\n|---|---|{}---|\n",
            column("label"),
            column("---").replace(' ', "")
        );
        if rows.is_empty() { rows } else { head + &rows }
    }

    fn method(&mut self, method: &Method) -> Result<String> {
        let operation = format!("/paths/{}/post", method.path().replace('/', "~1"));
        let at = |part: &str, leaf: &str| {
            self.document
                .pointer(&format!("{operation}/{part}/content/application~1json/{leaf}"))
                .unwrap_or(&Value::Null)
        };
        let (request, response, example) =
            (at("requestBody", "schema"), at("responses/200", "schema"), at("responses/200", "example"));
        let needs = match method.access {
            Access::Scope(role) => format!("a {}'s credential", role.name()),
            Access::AnyScope => "any credential".into(),
            _ => "no credential".into(),
        };
        let is_general = |code: &Code| {
            code.is_retryable() || matches!(code, Code::BadRequest | Code::PayloadTooLarge | Code::QuotaExceeded)
        };
        let errors: Vec<_> =
            errors_of(method).iter().filter(|it| !is_general(it)).map(|it| format!("`{}`", it.name())).collect();
        Ok(format!(
            "\n### {}\n\n{}\n\n`POST {}` · label `{}` · needs {needs}\n{}\nReturns {}. Errors: {}.\n\n```bash\n{}```\n\n```json\n{example:#}\n```\n",
            method.name,
            method.about,
            method.path(),
            method.fidelity.name(),
            self.table(self.resolve(request), "request"),
            self.type_of(response),
            errors.join(", "),
            script(method)?,
        ))
    }

    fn types(&mut self) -> String {
        let mut written = std::collections::BTreeMap::new();
        while let Some(name) = self.linked.iter().copied().find(|name| !written.contains_key(name)) {
            let schema = self.document.pointer(&format!("/components/schemas/{name}")).unwrap_or(&Value::Null);
            let about = text(schema, "description").replace('\n', " ");
            let about = if about.is_empty() { about } else { format!("\n{about}\n") };
            written.insert(name, format!("\n### Type {name}\n{about}{}", self.table(schema, "field")));
        }
        written.into_values().collect()
    }
}

fn curl(method: &Method, body: &str) -> Result<String> {
    let credential = examples::credential_for(method)?.map(|it| {
        format!(
            "  -H 'Authorization: Bearer {}' \\\n  -H 'Partly-Integration-ID: {}' \\\n",
            it.api_key, it.integration_id
        )
    });
    // A fork needs a name that nobody has used.
    let body = parse_row::<Value>(body)?.to_string().replace('\'', r"'\''").replace("my-copy", "copy-'$RANDOM$RANDOM'");
    Ok(format!(
        "curl -sS --fail-with-body \"$SANDBOX{}\" \\\n{}  -H 'Content-Type: application/json' \\\n  -d '{body}'\n",
        method.path(),
        credential.unwrap_or_default()
    ))
}

fn script(method: &Method) -> Result<String> {
    let reset = format!(r#"{{"scenario": "{}"}}"#, method.example.scenario);
    let reset = (method.example.scenario != scenarios::DEFAULT).then_some(("world.reset", reset.as_str()));
    let mut script = format!("SANDBOX=\"{WRITTEN_BASE_URL}/t/try-$RANDOM$RANDOM\"\n");
    for (name, body) in reset.iter().chain(method.example.steps) {
        script.extend([curl(method_named(name)?, body)?.trim_end(), " > /dev/null\n"]);
    }
    Ok(script + &curl(method, method.example.body)?)
}

pub fn page() -> Result<String> {
    let document = openapi::draft()?;
    let mut writer = Writer { document: &document, linked: BTreeSet::new() };
    let mut page = OPENING.to_string();
    for (group, about) in GROUPS {
        page.extend(["\n## The ", group, " methods\n\n", about, "\n"]);
        for method in all_methods().filter(|method| group_of(method) == group) {
            page.push_str(&writer.method(method)?);
        }
    }
    Ok(page + "\n## Types\n" + &writer.types())
}
