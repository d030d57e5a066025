//! What each column of a sheet is called, what it holds, and in which unit.

use burstlab_models::UnknownName;
use burstlab_models::units::{Dimension, Unit};

use crate::schema::Meaning;
use crate::sheet::Sheet;
use crate::{Options, Remarks};

#[derive(Debug)]
pub(crate) struct Column {
    pub(crate) name: String,
    pub(crate) heading: Option<String>,
    /// None for a column that burstlab does not know.
    pub(crate) meaning: Option<Meaning>,
    pub(crate) unit: Option<String>,
    pub(crate) content: Content,
}

#[derive(Debug)]
pub(crate) enum Content {
    /// The cells at this position in each row.
    Cells(usize),
    Constant(String),
}

/// Lower case, with one underscore between words.
fn plain_name(text: &str) -> String {
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.collect::<Vec<_>>().join("_").to_lowercase()
}

fn without_brackets(text: &str) -> Option<&str> {
    [('[', ']'), ('(', ')')]
        .into_iter()
        .find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close))
}

/// The name and unit of `Burst pressure [bar]` or `p (psi)`.
fn split_brackets(heading: &str) -> Option<(&str, &str)> {
    let (name, rest) = heading.split_at(heading.find(['[', '('])?);
    Some((name.trim(), without_brackets(rest)?.trim()))
}

/// Whether `wanted` is this heading, with or without its unit.
fn is_heading(heading: &str, wanted: &str) -> bool {
    let name = split_brackets(heading).map_or(heading, |(name, _)| name);
    [heading, name].iter().any(|text| text.to_lowercase() == wanted.trim().to_lowercase())
}

/// The unit that a `HEADER[:UNIT]` gives, if it names this heading.
fn mapped<'a>(heading: &str, mapping: &'a str) -> Option<Option<&'a str>> {
    match mapping.rsplit_once(':') {
        _ if is_heading(heading, mapping) => Some(None),
        Some((wanted, unit)) if is_heading(heading, wanted) => Some(Some(unit.trim())),
        _ => None,
    }
}

/// The name and unit that a heading gives by itself.
fn read_heading(heading: &str, known: &[(&str, Meaning)]) -> (String, Option<String>) {
    let meaning = |name: &str| known.iter().find(|column| column.0 == name).map(|column| column.1);
    if let Some((name, unit)) = split_brackets(heading) {
        let name = plain_name(name);
        if meaning(&name).is_some() || Unit::parse(unit).is_ok() {
            return (name, Some(unit.to_owned()));
        }
    }
    // `burst_pressure_MPa`, `speed in m/s`, `distance / m`
    let suffixed = heading.match_indices(['_', ' ', '/', ',']).find_map(|(at, _)| {
        let (name, unit) = (plain_name(&heading[..at]), heading[at + 1..].trim_start_matches([' ', '/']));
        let unit = unit.strip_prefix("in ").unwrap_or(unit);
        let wanted = meaning(&name)?.dimension().filter(|wanted| *wanted != Dimension::Ratio)?;
        let fits =
            |unit: &String| Unit::parse(unit).is_ok_and(|unit| unit.difference_to_si(1.0, wanted).is_ok());
        Some((name, Some([unit.replace('_', " "), unit.replace('_', "/")].into_iter().find(fits)?)))
    });
    suffixed.unwrap_or((plain_name(heading), None))
}

/// How many known columns these cells name as a header; none unless one is measured or mapped.
pub(crate) fn score(cells: &[String], options: &Options) -> usize {
    let known = options.kind.columns();
    let is_mapped =
        |cell: &&String| options.columns.iter().any(|(_, mapping)| mapped(cell, mapping).is_some());
    let names: Vec<_> = cells.iter().map(|cell| read_heading(cell, &known).0).collect();
    let mapped = cells.iter().filter(is_mapped).count();
    match mapped > 0 || names.iter().any(|name| options.kind.measured().contains(&name.as_str())) {
        true => mapped + names.iter().filter(|name| known.iter().any(|column| column.0 == *name)).count(),
        false => 0,
    }
}

/// Names the columns. If the first row holds units, it is taken out of the sheet.
pub(crate) fn identify(sheet: &mut Sheet, options: &Options, remarks: &mut Remarks) -> Vec<Column> {
    let known = options.kind.columns();
    let meaning = |name: &str| known.iter().find(|column| column.0 == name).map(|column| column.1);
    let (line, units) = (sheet.header.line, take_unit_row(sheet));
    let mut columns = Vec::new();

    for (at, heading) in sheet.header.cells.iter().enumerate() {
        if heading.is_empty() && sheet.rows.iter().all(|row| row.cells[at].is_empty()) {
            continue;
        }
        let (mut name, mut unit) = read_heading(heading, &known);
        let mut others = vec![units.get(at).map(String::as_str).filter(|unit| !unit.is_empty())];
        if let Some((given, stated)) =
            options.columns.iter().find_map(|(n, m)| Some((n, mapped(heading, m)?)))
        {
            name = plain_name(given);
            others.push(stated);
        }
        for other in others.into_iter().flatten() {
            if let Some(first) = unit.replace(other.to_owned()).filter(|first| !agree(first, other)) {
                remarks.error(line, format!("`{heading}` is given in both {first} and {other}"));
            }
        }
        if name.is_empty() {
            name = format!("column_{}", at + 1);
        }
        columns.push(Column {
            meaning: meaning(&name),
            name,
            heading: Some(heading.clone()),
            unit,
            content: Content::Cells(at),
        });
    }
    for (name, value) in &options.constants {
        let name = plain_name(name);
        columns.push(Column {
            meaning: meaning(&name),
            name,
            heading: None,
            unit: None,
            content: Content::Constant(value.clone()),
        });
    }

    for (name, mapping) in &options.columns {
        if sheet.header.cells.iter().all(|heading| mapped(heading, mapping).is_none()) {
            let wanted = mapping.rsplit_once(':').map_or(mapping.as_str(), |split| split.0);
            let unknown = UnknownName::new("header", wanted, sheet.header.cells.iter().map(String::as_str));
            remarks.error(line, format!("--column {name}: {unknown}"));
        }
    }
    let present = |name: &str| columns.iter().any(|column| column.name == name);
    if !options.kind.measured().iter().any(|name| present(name)) {
        remarks.error(
            line,
            format!(
                "a {} campaign needs the column {}",
                options.kind.name(),
                options.kind.measured().join(" or ")
            ),
        );
    }
    for column in columns.iter().filter(|column| column.meaning.is_none()) {
        let mut absent = known.iter().map(|column| column.0).filter(|name| !present(name));
        if let Some(similar) =
            absent.find(|name| strsim::osa_distance(name, &column.name) <= 1 + name.len() / 8)
        {
            remarks.warn(line, format!("no model reads the column {}; did you mean {similar}?", column.name));
        }
    }
    columns
}

/// Whether two spellings have the same size. The second may add that it is gauge or absolute.
fn agree(first: &str, second: &str) -> bool {
    let Ok((first, second)) = Unit::parse(first).and_then(|first| Ok((first, Unit::parse(second)?))) else {
        return true;
    };
    let size = |unit: &Unit| second.dimension().map(|dimension| unit.difference_to_si(1.0, dimension));
    size(&first) == size(&second)
        && (first.dimension() == second.dimension() || first.dimension() == Some(Dimension::Pressure))
}

fn take_unit_row(sheet: &mut Sheet) -> Vec<String> {
    let bare = |cell: &String| without_brackets(cell).unwrap_or(cell).trim().to_owned();
    let units: Vec<_> = sheet.rows.iter().take(1).flat_map(|row| &row.cells).map(bare).collect();
    let dimensions: Option<Vec<_>> =
        units.iter().map(|unit| Unit::parse(unit).ok().map(|u| u.dimension())).collect();
    // `A,1` could be read as units, but is a specimen.
    let measures =
        |(unit, found): (&String, &Option<Dimension>)| *found != Some(Dimension::Ratio) && unit != "A";
    if !dimensions.is_some_and(|dimensions| units.iter().zip(&dimensions).any(measures)) {
        return Vec::new();
    }
    sheet.rows.remove(0);
    units.into_iter().map(|unit| if unit == "-" { String::new() } else { unit }).collect()
}
