//! Text to a header and rows of cells: finds the delimiter, and sets titles and comments aside.

use crate::{Options, Remarks, columns};

/// In order of preference. A lone column is split at none of them, so that it may hold decimal commas.
const DELIMITERS: [u8; 4] = [b';', b'\t', b'|', b','];
const MOST_LINES_BEFORE_HEADER: usize = 500;
/// A row that starts with one of these was computed from the others.
const TOTALS: &[&str] = &["mean", "average", "median", "total", "sum", "sd", "std", "mittelwert", "summe"];

#[derive(Debug)]
pub(crate) struct Row {
    pub(crate) line: usize,
    pub(crate) cells: Vec<String>,
}

#[derive(Debug)]
pub(crate) struct Sheet {
    pub(crate) notes: Vec<String>,
    pub(crate) delimiter: u8,
    pub(crate) header: Row,
    /// Each has as many cells as the header.
    pub(crate) rows: Vec<Row>,
}

/// Reads records one at a time, so that a line can be looked at before it is split.
struct Records<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Records<'a> {
    fn peek_line(&self) -> Option<&'a str> {
        self.rest.split_inclusive('\n').next()
    }

    fn advance(&mut self, bytes: usize) {
        let (taken, rest) = self.rest.split_at(bytes);
        self.line += taken.matches('\n').count();
        self.rest = rest;
    }

    /// The text of the next record: its first line, and more while a quoted cell is open.
    /// Nothing if the quote never closes.
    fn peek_record(&self, delimiter: u8) -> Option<&'a str> {
        let (mut quoted, mut opens) = (false, true);
        for (at, byte) in self.rest.bytes().enumerate() {
            match byte {
                b'"' if quoted => (quoted, opens) = (false, true),
                b'"' if opens => quoted = true,
                b'\n' if !quoted => return Some(&self.rest[..=at]),
                _ => opens = byte == delimiter,
            }
        }
        (!quoted).then_some(self.rest)
    }
}

fn reader(text: &str, delimiter: u8) -> impl Iterator<Item = Vec<String>> {
    let records = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        .from_reader(text.as_bytes());
    // Text in memory cannot fail to be read.
    records.into_records().flatten().map(|record| record.iter().map(|cell| cell.trim().to_owned()).collect())
}

fn is_blank(line: &str) -> bool {
    line.chars().all(|c| c.is_whitespace() || ";|,\"-".contains(c))
}

/// A title or comment without the padding and quotes that a spreadsheet gives it.
fn note(line: &str) -> String {
    let bare = line.trim().trim_end_matches(|c: char| c.is_whitespace() || ";|,".contains(c));
    let unquoted =
        bare.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map(|text| text.replace("\"\"", "\""));
    unquoted.as_deref().unwrap_or(bare).trim_start_matches(['#', ' ']).to_owned()
}

/// The delimiter with which the next record reads best as a header, if it names a measured column.
fn as_header(records: &Records, options: &Options) -> Option<(u8, Vec<String>)> {
    let split = |delimiter| Some((delimiter, reader(records.peek_record(delimiter)?, delimiter).next()?));
    let headers = DELIMITERS.into_iter().rev().filter_map(split);
    let (score, header) =
        headers.map(|h| ((columns::score(&h.1, options), h.1.len()), h)).max_by_key(|h| h.0)?;
    (score.0 > 0).then_some(header)
}

impl Sheet {
    pub(crate) fn read(text: &str, options: &Options, remarks: &mut Remarks) -> Option<Self> {
        // A header may itself start with `#`, but any other is preferred.
        let found =
            [false, true].into_iter().find_map(|commented| Self::up_to_header(text, options, commented));
        let Some((mut sheet, records)) = found else {
            let (line, first) =
                (1..).zip(text.lines()).find(|(_, l)| !is_blank(l) && !l.starts_with('#')).unzip();
            let wanted = options.kind.measured();
            let mapped =
                options.columns.iter().map(|(_, heading)| format!(" or `{heading}`")).collect::<String>();
            let message = match first {
                None => "the file holds no table".to_owned(),
                Some(first) => format!(
                    "no header has the column {}{mapped}; name yours with --column {}=HEADER[:UNIT]. The first line is `{}`",
                    wanted.join(" or "),
                    wanted[0],
                    first.chars().take(200).collect::<String>(),
                ),
            };
            remarks.error(line, message);
            return None;
        };
        sheet.read_rows(records, remarks);
        Some(sheet)
    }

    fn up_to_header<'a>(text: &'a str, options: &Options, commented: bool) -> Option<(Self, Records<'a>)> {
        let (mut records, mut notes) = (Records { rest: text, line: 1 }, Vec::new());
        let mut found: Option<(u8, Row)> = None;
        while let Some(line) = records.peek_line().filter(|_| records.line < MOST_LINES_BEFORE_HEADER) {
            let is_comment = line.trim_start_matches('"').starts_with('#') && !commented;
            match as_header(&records, options).filter(|_| !is_blank(line) && !is_comment) {
                // A title such as "Burst pressure" reads as a header until the real one follows.
                Some((delimiter, cells)) => {
                    let title = found.replace((delimiter, Row { line: records.line, cells }));
                    notes.extend(title.map(|(_, title)| note(&title.cells.join(" "))));
                    records.advance(records.peek_record(delimiter)?.len());
                }
                None if found.is_some() && !is_blank(line) => break,
                None => {
                    notes.extend(Some(note(line)).filter(|_| !is_blank(line) && !line.starts_with("sep=")));
                    records.advance(line.len());
                }
            }
        }
        let (delimiter, header) = found?;
        Some((Self { notes, delimiter, header, rows: Vec::new() }, records))
    }

    fn read_rows(&mut self, mut records: Records, remarks: &mut Remarks) {
        let (mut table, mut lines) = (String::new(), Vec::new());
        while let Some(line) = records.peek_line() {
            let number = records.line;
            // `#3` followed by cells is a specimen's number.
            let comment = line.strip_prefix('#').is_some_and(|rest| {
                !rest.starts_with(|c: char| c.is_ascii_digit()) || !rest.contains(char::from(self.delimiter))
            });
            let record =
                if comment || is_blank(line) { Some(line) } else { records.peek_record(self.delimiter) };
            let Some(record) = record else {
                remarks.error(number, "a quote opens here and never closes");
                break;
            };
            if comment {
                remarks.warn(number, "skipped as a comment");
                self.notes.push(note(line));
            } else if !is_blank(line) {
                if line.starts_with('#') {
                    remarks.warn(
                        number,
                        "starts with `#` and a number, and is read as data; `# ` starts a comment",
                    );
                }
                if record.len() > line.len() {
                    remarks.warn(number, "a quoted cell runs over several lines");
                }
                table += record;
                lines.push(number);
            }
            records.advance(record.len());
        }

        let width = self.header.cells.len();
        let named = self.header.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        for (line, mut cells) in lines.into_iter().zip(reader(&table, self.delimiter)) {
            let first = cells
                .iter()
                .find(|cell| !cell.is_empty())
                .map(|cell| cell.trim_end_matches(':').to_lowercase());
            if let Some(total) = first.filter(|first| TOTALS.contains(&first.as_str())) {
                remarks.error(
                    line,
                    format!(
                        "`{total}` looks like a summary, not a test; remove the row or start it with `# `"
                    ),
                );
            } else if cells.len() < named || cells.iter().skip(width).any(|cell| !cell.is_empty()) {
                remarks.error(line, format!("the row has {} cells, but the header has {named}", cells.len()));
            } else {
                cells.resize(width, String::new());
                self.rows.push(Row { line, cells });
            }
        }
    }
}
