//! Moves every inline object, union and enum under `components`.
//!
//! Left inline, each generator invents a name for it, which may be another schema's or follow the order of methods.
//! The name is its `title`, or `TaggedX` for `{"type": X}`, or else its owner's name and its field's.

use serde_json::{Value, json};

use super::field_labels::LABEL;
use super::parts::{Place, Schema, each_body, each_child, each_component, has_type, pascal_case, reference};

pub fn apply(document: &mut Value) {
    let declared = document.pointer("/components/schemas").and_then(Value::as_object);
    let mut names =
        Names { declared: declared.into_iter().flatten().map(|it| it.0.clone()).collect(), ..Names::default() };
    each_component(document, |schema, name| {
        if let Some(schema) = schema.as_object_mut() {
            names.name_children(schema, name);
        }
    });
    each_body(document, |schema, name| names.name(schema, name));
    if let Some(Value::Object(schemas)) = document.pointer_mut("/components/schemas") {
        schemas.extend(names.added);
        schemas.sort_keys();
    }
}

#[derive(Default)]
struct Names {
    declared: Vec<String>,
    added: Schema,
}

impl Names {
    fn name_children(&mut self, schema: &mut Schema, owner: &str) {
        let is_union = is_union(schema);
        each_child(schema, |child, place| {
            let suffix = match place {
                Place::Field(field) => pascal_case(field),
                Place::Item => "Item".into(),
                Place::Choice if is_union => choice_name(child),
                Place::Choice => String::new(),
            };
            self.name(child, &format!("{owner}{suffix}"));
        });
    }

    fn name(&mut self, value: &mut Value, by_place: &str) {
        let Some(schema) = value.as_object_mut() else { return };
        if !(has_type(schema, "object") || schema.contains_key("enum") || is_union(schema)) {
            return self.name_children(schema, by_place);
        }
        // These speak of the field, not of its type.
        let of_field: Vec<_> =
            ["description", "default", LABEL].into_iter().filter_map(|it| schema.shift_remove_entry(it)).collect();
        let is_nullable = remove_null(schema);
        let wanted = own_name(schema).unwrap_or_else(|| by_place.into());
        schema.shift_remove("title");
        self.name_children(schema, &wanted);

        let named = reference("schemas", &self.add(wanted, value.take()));
        *value = if is_nullable { json!({ "anyOf": [named, { "type": "null" }] }) } else { named };
        if let Some(field) = value.as_object_mut() {
            field.extend(of_field);
        }
    }

    /// Equal schemas share a name. Others must differ by more than letter case, since each becomes a file.
    fn add(&mut self, mut name: String, schema: Value) -> String {
        while self.added.get(&name) != Some(&schema)
            && self.declared.iter().chain(self.added.keys()).any(|taken| taken.eq_ignore_ascii_case(&name))
        {
            name.push_str("Value");
        }
        self.added.insert(name.clone(), schema);
        name
    }
}

fn is_null(choice: &Value) -> bool {
    choice.is_null() || choice == "null" || choice.get("type").is_some_and(|it| it == "null")
}

/// "This or null" is an optional field to every generator, so it doesn't count.
fn is_union(schema: &Schema) -> bool {
    let choices = ["oneOf", "anyOf"].into_iter().filter_map(|keyword| schema.get(keyword)?.as_array()).flatten();
    choices.filter(|choice| !is_null(choice)).count() > 1
}

/// Whether the schema allowed null, which it then no longer does.
fn remove_null(schema: &mut Schema) -> bool {
    let mut found = false;
    for keyword in ["type", "enum", "oneOf", "anyOf"] {
        let Some(Value::Array(choices)) = schema.get_mut(keyword) else { continue };
        let means_null = |choice: &Value| if keyword == "enum" { choice.is_null() } else { is_null(choice) };
        found |= choices.iter().any(means_null);
        choices.retain(|choice| !means_null(choice));
        if let ("type", [only]) = (keyword, choices.as_slice()) {
            let only = only.clone();
            schema.insert(keyword.into(), only);
        }
    }
    found
}

fn own_name(schema: &Schema) -> Option<String> {
    if let Some(title) = schema.get("title").and_then(Value::as_str) {
        return Some(pascal_case(title));
    }
    let fields = schema.get("properties")?.as_object().filter(|fields| fields.len() == 1)?;
    let (_, tag) = fields.get("type")?.get("$ref")?.as_str()?.rsplit_once('/')?;
    Some(format!("Tagged{tag}"))
}

/// What tells a choice from the others in its union: its tag or word, or the fields that it needs.
fn choice_name(choice: &Value) -> String {
    let mut fields = choice.get("properties").and_then(Value::as_object).into_iter().flatten();
    if let Some(tag) =
        fields.find_map(|(_, field)| field.get("const")).or(choice.pointer("/enum/0")).and_then(Value::as_str)
    {
        return pascal_case(tag);
    }
    let required = choice.get("required").and_then(Value::as_array).into_iter().flatten();
    let required: Vec<_> = required.filter_map(Value::as_str).map(pascal_case).collect();
    if required.is_empty() { "Choice".into() } else { format!("By{}", required.join("And")) }
}
