//! `ingest` and `campaigns`.

use std::path::Path;

use burstlab_analysis::Table;
use burstlab_ingest::Options;
use burstlab_models::units::{DisplayUnit, grouped};
use burstlab_store::Store;
use burstlab_study::{Campaign, Cells};
use serde_json::{Value, json};

use crate::arguments::Ingest;
use crate::failure::{Failure, Result};
use crate::output::{Output, say};

pub async fn ingest(store: &Store, arguments: Ingest) -> Result<Output> {
    let mut options = Options::new(&arguments.campaign, arguments.kind);
    (options.columns, options.constants) = (arguments.columns, arguments.constants);
    (options.decimal, options.source, options.synthetic) =
        (arguments.decimal, arguments.source, arguments.synthetic);
    let (campaign, is_new) = load(store, &arguments.file, &options).await?;

    let mut json = describe(store, &campaign).await?;
    json["changed"] = is_new.into();
    let (info, verb) = (&campaign.info, if is_new { "Stored as" } else { "Unchanged since" });
    let headline =
        format!("{verb} version {} of {}: {} rows.", info.version, info.label(), grouped(info.rows as u64));
    Ok(Output::new(json).prose(headline).table(&columns(&campaign)))
}

/// Checks a file and stores it. Says whether that made a new version.
pub async fn load(store: &Store, file: &Path, options: &Options) -> Result<(Campaign, bool)> {
    burstlab_store::check_campaign_name(&options.campaign)?;
    let name = file.display().to_string();
    let (mut campaign, warnings) =
        burstlab_ingest::load(&name, &super::read(file)?, options).map_err(Failure::bad_input)?;
    warnings.iter().take(25).for_each(|warning| say(format_args!("warning: {}", warning.located(&name))));
    if warnings.len() > 25 {
        say(format_args!("warning: and {} more", warnings.len() - 25));
    }
    let is_new = store.put_campaign(&mut campaign).await?;
    Ok((campaign, is_new))
}

pub async fn campaigns(store: &Store, name: Option<&str>) -> Result<Output> {
    if let Some(name) = name {
        let campaign = store.campaign(name).await?;
        let (info, json) = (&campaign.info, describe(store, &campaign).await?);
        let heading =
            format!("{}, version {}: {} rows of {} data", info.label(), info.version, info.rows, info.kind);
        let stated =
            info.source.iter().filter(|source| !info.notes.iter().any(|note| note.ends_with(*source)));
        let about = [heading]
            .into_iter()
            .chain(stated.map(|source| format!("Source: {source}")))
            .chain(info.notes.clone());
        let files = format!(
            "From {} with SHA-256 {}\nStored in {}",
            info.file,
            info.sha256,
            store.campaign_file(name).await?.display()
        );
        return Ok(Output::new(json)
            .prose(about.collect::<Vec<_>>().join("\n"))
            .table(&columns(&campaign))
            .lines(files));
    }
    let (mut all, mut table) =
        (Vec::new(), Table::new("", ["Campaign", "Kind", "Version", "Rows", "Source"]));
    for name in store.campaign_names().await? {
        let campaign = match store.campaign(&name).await {
            Ok(campaign) => campaign,
            Err(error) => {
                say(format_args!("warning: {error}"));
                continue;
            }
        };
        all.push(describe(store, &campaign).await?);
        let info = campaign.info;
        table.push([
            info.label(),
            info.kind,
            info.version.to_string(),
            grouped(info.rows as u64),
            info.source.unwrap_or_default(),
        ]);
    }
    let output = Output::new(all.into());
    Ok(if table.rows.is_empty() {
        output.lines("No campaigns yet. `burstlab ingest` loads one.")
    } else {
        output.table(&table)
    })
}

async fn describe(store: &Store, campaign: &Campaign) -> Result<Value> {
    let columns = campaign.fields.iter().map(|field| {
        let (kind, unit) = match &field.cells {
            Cells::Numbers(dimension, _) => ("number", Some(dimension.symbol())),
            Cells::Text(_) => ("text", None),
            Cells::Flags(_) => ("boolean", None),
        };
        json!({ "name": field.name, "type": kind, "unit": unit, "heading": field.heading, "original_unit": field.original_unit })
    });
    let mut json = json!(campaign.info);
    json["columns"] = columns.collect();
    json["path"] = store.campaign_file(&campaign.info.name).await?.display().to_string().into();
    Ok(json)
}

/// How each column was read, so that a wrong unit shows at a glance.
fn columns(campaign: &Campaign) -> Table {
    let mut table = Table::new("", ["Column", "In the file", "Filled", "Values"]);
    for field in &campaign.fields {
        let values = match &field.cells {
            Cells::Numbers(dimension, values) => {
                let given = || values.iter().flatten().copied();
                let (least, most) = (given().fold(f64::NAN, f64::min), given().fold(f64::NAN, f64::max));
                let unit = DisplayUnit::new(*dimension, most);
                let from = if least < most { format!("{} to ", unit.number(least)) } else { String::new() };
                format!("{from}{} {}", unit.number(most), unit.symbol)
            }
            Cells::Text(_) => "text".to_owned(),
            Cells::Flags(values) => format!("{} true", values.iter().filter(|v| **v == Some(true)).count()),
        };
        let filled = grouped((campaign.info.rows - field.cells.empty()) as u64);
        table.push([field.name.clone(), field.heading.clone().unwrap_or_default(), filled, values]);
    }
    table
}
