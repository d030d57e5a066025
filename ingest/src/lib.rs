//! A lab's table to a checked campaign. It reads what is clear, and refuses what is ambiguous.

mod cell;
mod columns;
mod convert;
mod schema;
mod sheet;
mod text;

use std::fmt;

use burstlab_study::{Campaign, CampaignInfo, Cells, Field};
pub use cell::Decimal;
pub use schema::CampaignKind;
pub use text::{NotText, decode};

/// What the user says about a file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Options {
    pub campaign: String,
    pub kind: CampaignKind,
    /// Column names, each with the `HEADER[:UNIT]` that fills it.
    pub columns: Vec<(String, String)>,
    /// Column names, each with its one value.
    pub constants: Vec<(String, String)>,
    pub decimal: Option<Decimal>,
    pub source: Option<String>,
    pub synthetic: bool,
}

impl Options {
    pub fn new(campaign: &str, kind: CampaignKind) -> Self {
        let campaign = campaign.to_owned();
        Self {
            campaign,
            kind,
            columns: vec![],
            constants: vec![],
            decimal: None,
            source: None,
            synthetic: false,
        }
    }
}

/// Something wrong or doubtful in a file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Remark {
    pub line: Option<usize>,
    pub message: String,
}

impl Remark {
    /// As `FILE:LINE: message`.
    pub fn located(&self, file: &str) -> String {
        format!("{file}{}: {}", self.line.map(|line| format!(":{line}")).unwrap_or_default(), self.message)
    }
}

/// All that is wrong with a file.
#[derive(Debug, thiserror::Error)]
pub struct IngestError {
    pub file: String,
    pub errors: Vec<Remark>,
}

impl fmt::Display for IngestError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 25;
        let mut lines: Vec<_> =
            self.errors.iter().take(SHOWN).map(|error| error.located(&self.file)).collect();
        if self.errors.len() > SHOWN {
            lines.push(format!("and {} more", self.errors.len() - SHOWN));
        }
        f.write_str(&lines.join("\n"))
    }
}

#[derive(Debug, Default)]
struct Remarks {
    errors: Vec<Remark>,
    warnings: Vec<Remark>,
}

impl Remarks {
    fn error(&mut self, line: impl Into<Option<usize>>, message: impl ToString) {
        self.errors.push(Remark { line: line.into(), message: message.to_string() });
    }

    fn warn(&mut self, line: impl Into<Option<usize>>, message: impl ToString) {
        self.warnings.push(Remark { line: line.into(), message: message.to_string() });
    }
}

/// Reads the bytes of `file` into a campaign, with warnings about what looks doubtful.
pub fn load(file: &str, bytes: &[u8], options: &Options) -> Result<(Campaign, Vec<Remark>), IngestError> {
    let mut remarks = Remarks::default();
    match read(file, bytes, options, &mut remarks) {
        Some(campaign) if remarks.errors.is_empty() => Ok((campaign, remarks.warnings)),
        _ => {
            remarks.errors.sort_by_key(|error| error.line);
            Err(IngestError { file: file.to_owned(), errors: remarks.errors })
        }
    }
}

fn read(file: &str, bytes: &[u8], options: &Options, remarks: &mut Remarks) -> Option<Campaign> {
    let (text, guessed) = decode(bytes).map_err(|error| remarks.error(None, error)).ok()?;
    if let Some(encoding) = guessed {
        remarks.warn(None, format!("not UTF-8, so read as {encoding}; check any accented text"));
    }
    let mut sheet = sheet::Sheet::read(&text, options, remarks)?;
    let columns = columns::identify(&mut sheet, options, remarks);
    if sheet.rows.is_empty() && remarks.errors.is_empty() {
        remarks.error(sheet.header.line, "no rows follow the header");
    }
    let mut fields = convert::fields(&sheet, &columns, options, remarks);

    let directive = |key: &str| {
        let keyed = sheet.notes.iter().filter_map(|note| note.split_at_checked(key.len()));
        keyed
            .filter(|(start, _)| start.eq_ignore_ascii_case(key))
            .map(|(_, rest)| rest.trim_matches([' ', ':']))
            .next()
    };
    let denied = |rest: &str| ["no", "false", "0"].contains(&rest.to_lowercase().as_str());
    // A table that `sql` exported carries the mark as a column.
    let marked =
        fields.iter().filter(|field| field.name.eq_ignore_ascii_case("synthetic")).any(|field| match &field
            .cells
        {
            Cells::Flags(flags) => flags.contains(&Some(true)),
            Cells::Text(words) => words.iter().flatten().any(|word| !denied(word)),
            Cells::Numbers(_, numbers) => numbers.iter().flatten().any(|number| *number != 0.0),
        });
    let synthetic = options.synthetic || marked || directive("synthetic").is_some_and(|rest| !denied(rest));
    if synthetic && fields.iter().all(|field| field.name != "synthetic") {
        let cells = Cells::Flags(vec![Some(true); sheet.rows.len()]);
        fields.push(Field { name: "synthetic".to_owned(), heading: None, original_unit: None, cells });
    }
    let info = CampaignInfo {
        name: options.campaign.clone(),
        kind: options.kind.name().to_owned(),
        version: 0,
        rows: sheet.rows.len(),
        file: file.rsplit(['/', '\\']).next().unwrap_or(file).to_owned(),
        sha256: burstlab_study::sha256(bytes),
        source: options.source.clone().or(directive("source:").map(str::to_owned)),
        notes: sheet.notes.clone(),
        synthetic,
    };
    Some(Campaign { info, fields })
}
