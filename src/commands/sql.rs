//! `sql`.

use std::path::Path;

use burstlab_analysis::Catalog;
use burstlab_store::Store;
use serde_json::json;

use crate::failure::{Failure, Result};
use crate::output::{Output, say};

const MOST_ROWS_SHOWN: u32 = 200;
const MOST_JSON_ROWS: u32 = 1_000_000;

pub async fn sql(store: &Store, query: &str, out: Option<&Path>, json: bool) -> Result<Output> {
    let catalog = catalog(store, query).await?;
    // The catalog turns a panic inside polars into a message, so it need not be printed too.
    std::panic::set_hook(Box::new(|_| {}));
    if let Some(out) = out {
        tokio::task::block_in_place(|| catalog.export(query, out))?;
        return Ok(Output::new(json!({ "out": out.display().to_string() })).lines(out.display()));
    }
    let most = if json { MOST_JSON_ROWS } else { MOST_ROWS_SHOWN };
    let mut answer = tokio::task::block_in_place(|| catalog.query(query, most + 1))?;
    let mut footer = "Stored numbers are SI; vessel pressures are gauge, and angles in radians.".to_owned();
    if answer.table.rows.len() > most as usize {
        if json {
            return Err(Failure::bad_input(
                "the result has over a million rows; write it to a file with --out",
            ));
        }
        answer.table.rows.pop();
        footer += &format!(" Only the first {most} rows are shown; --out writes all.");
    }
    let output = Output::new(answer.json);
    Ok(if json { output } else { output.table(&answer.table).prose(footer) })
}

/// Every campaign, and every finished run that kept its rows.
async fn catalog(store: &Store, query: &str) -> Result<Catalog> {
    let mut catalog = Catalog::default();
    let plain = |text: &str| text.replace(['-', '.'], "_");
    let is_used = |name: &str| plain(query).contains(&plain(name));
    let warn = |name: &str| say(format_args!("note: {name} holds SYNTHETIC data"));

    for name in store.campaign_names().await? {
        catalog.add(&name, vec![store.campaign_file(&name).await?]);
        if is_used(&name) && store.campaign(&name).await?.info.synthetic {
            warn(&name);
        }
    }
    let names = store.run_names().await?;
    for record in store.runs().await?.into_iter().flatten() {
        let (run, files) = (&record.description.run, store.row_files(&record.description));
        if files.is_empty() || !matches!(store.results(run).await, Ok(Some(_))) {
            continue;
        }
        let own = names.iter().filter(|(_, named)| *named == run).map(|(name, _)| name);
        for name in own.chain([run]) {
            catalog.add(name, files.clone());
            if is_used(name)
                && record.description.campaign.as_ref().is_some_and(|campaign| campaign.synthetic)
            {
                warn(name);
            }
        }
    }
    Ok(catalog)
}
