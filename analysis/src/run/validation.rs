//! The sentences, parity plots and tables of a comparison with experiment.

use burstlab_models::units::{Dimension, DisplayUnit, significant};
use burstlab_study::Campaign;

use super::Run;
use crate::chart::{Axis, Chart, Dash, Shape};
use crate::comparison::Test;
use crate::section::{Figure, counted, percent};
use crate::{Agreement, Comparison, Result, Section, Table};

const MOST_SERIES: usize = 6;
const MOST_MARKERS: usize = 2_000;

pub(super) fn add(run: &Run, campaign: &Campaign, section: &mut Section) -> Result<()> {
    let labels: Vec<_> = run.results.grid.iter().map(|point| run.coordinates(point).join(", ")).collect();
    let mut headings = vec!["Output".to_owned(), run.description.axes.join(", ")];
    headings.extend(
        ["Points", "Bias", "Scatter", "Mean error", "Too low", "Out of range", "Left out"].map(String::from),
    );
    let mut summary =
        Table::new("Model against experiment", headings.into_iter().filter(|heading| !heading.is_empty()));
    summary.footnote = Some(
        "Bias is the geometric mean of model/experiment, and scatter the standard deviation of its logarithm. \
         Mean error is that of |model/experiment - 1|. A measured range counts as its middle.",
    );
    let (mut findings, mut details) = (Vec::new(), Vec::new());

    for comparison in &run.comparisons {
        let typical = comparison.tests.iter().find_map(|test| test.measured).unwrap_or(1.0);
        let unit =
            DisplayUnit::new(run.output_dimension(&comparison.output).unwrap_or(Dimension::Ratio), typical);
        let view = View { comparison, campaign, labels: &labels, unit };
        for (at, agreement) in comparison.by_point.iter().enumerate() {
            summary.push(
                [&comparison.output].into_iter().chain(labels.get(at)).cloned().chain(cells(agreement)),
            );
        }
        findings.push(view.finding());
        section.figures.extend(view.parity_plot()?);
        details.push(view.tests());
    }
    section.finding = findings.join(" ");
    section.tables.push(summary);
    section.tables.extend(details);
    Ok(())
}

fn three_digits(value: Option<f64>) -> String {
    significant(value.unwrap_or(f64::NAN), 3)
}

fn cells(agreement: &Agreement) -> Vec<String> {
    let Agreement { points, bias, scatter, mape, too_low, out_of_range, excluded } = *agreement;
    let mut cells =
        vec![points.to_string(), three_digits(bias), three_digits(scatter), mape.map_or("-".into(), percent)];
    cells.extend([too_low, out_of_range, excluded].map(|count| count.to_string()));
    cells
}

struct View<'a> {
    comparison: &'a Comparison,
    campaign: &'a Campaign,
    /// Of the grid's points; empty without a grid.
    labels: &'a [String],
    unit: DisplayUnit,
}

impl View<'_> {
    fn finding(&self) -> String {
        let Comparison { output, by_point, .. } = self.comparison;
        // A point that leaves tests out must not win by that.
        let merit = |agreement: &Agreement| (agreement.excluded, agreement.mape.unwrap_or(f64::INFINITY));
        let best = (0..)
            .zip(by_point)
            .min_by(|a, b| merit(a.1).partial_cmp(&merit(b.1)).unwrap_or(std::cmp::Ordering::Equal));
        let Some((at, Agreement { points, bias: Some(bias), mape: Some(mape), too_low, .. })) = best else {
            return format!("No test has both a measured and a predicted {output}.");
        };
        let subject = self
            .labels
            .get::<usize>(at)
            .map_or("The model".to_owned(), |label| format!("The closest case, {label},"));
        format!(
            "{subject} gives {} times the measured {output} on average, with a mean error of {}. It is too low for {too_low} of {}.",
            significant(*bias, 3),
            percent(*mape),
            counted((*points).into(), "measurement"),
        )
    }

    /// The ends of a measurement that is a range.
    fn range(&self, test: &Test) -> Option<[f64; 2]> {
        let end = |end: &str| self.campaign.number(&format!("{}_{end}", self.comparison.column), test.row);
        Some([end("low")?, end("high")?]).filter(|[low, high]| low < high)
    }

    fn parity_plot(&self) -> Result<Option<Figure>> {
        let compared =
            self.comparison.tests.iter().filter(|test| test.ratio.is_some() && test.point < MOST_SERIES);
        let all: Vec<_> = compared
            .filter_map(|t| Some((t, [t.measured?, t.predicted?].map(|v| self.unit.convert(v)))))
            .collect();
        let shown: Vec<_> = all.iter().step_by(all.len().div_ceil(MOST_MARKERS).max(1)).collect();
        if shown.is_empty() {
            return Ok(None);
        }
        let converted = |ends: Option<[f64; 2]>| ends.map(|ends| ends.map(|end| self.unit.convert(end)));
        let bars = |test: &Test| [converted(self.range(test)), converted(test.spread)];
        let values = || {
            shown.iter().flat_map(|(test, point)| bars(test).into_iter().flatten().flatten().chain(*point))
        };
        let axis = |which: &str| {
            Axis::logarithmic(self.unit.heading(&format!("{which} {}", self.comparison.output)), values())
        };
        let ends = [axis("").low, axis("").high];
        let mut chart = Chart::new(axis("Measured"), axis("Predicted"));

        chart.add(Shape::Hairline(Dash::Solid).grey(), ends.map(|x| [x, x])).legend("agreement");
        chart.add(Shape::Hairline(Dash::Dashed).grey(), ends.map(|x| [x, 2.0 * x])).legend("a factor of two");
        chart.add(Shape::Hairline(Dash::Dashed).grey(), ends.map(|x| [x, 0.5 * x]));
        for (test, [x, y]) in shown.iter().copied() {
            let (look, [across, upright]) = (Shape::Hairline(Dash::Solid).coloured(test.point), bars(test));
            across.into_iter().for_each(|ends| _ = chart.add(look, ends.map(|end| [end, *y])));
            upright.into_iter().for_each(|ends| _ = chart.add(look, ends.map(|end| [*x, end])));
        }
        for nth in 0..self.comparison.by_point.len().min(MOST_SERIES) {
            for filled in [false, true] {
                let these = shown.iter().filter(|(test, _)| test.point == nth && test.out_of_range != filled);
                let layer =
                    chart.add(Shape::Marker { nth, filled }.coloured(nth), these.map(|shown| shown.1));
                self.labels.get(nth).filter(|_| filled).into_iter().for_each(|label| _ = layer.legend(label));
            }
        }

        let mut caption = format!(
            "Model against {}. Below the solid line the model gives too little.",
            self.campaign.info.label()
        );
        for (applies, remark) in [
            (
                shown.iter().any(|(test, _)| test.out_of_range),
                " Hollow markers are outside what the model supports.",
            ),
            (shown.iter().any(|(test, _)| self.range(test).is_some()), " Level bars are measured ranges."),
            (
                shown.iter().any(|(test, _)| test.spread.is_some()),
                " Upright bars hold 90 % of the predictions.",
            ),
            (shown.len() < all.len() || self.labels.len() > MOST_SERIES, " Not every point is drawn."),
        ] {
            caption += if applies { remark } else { "" };
        }
        chart.figure(caption).map(Some)
    }

    fn tests(&self) -> Table {
        let Comparison { output, tests, .. } = self.comparison;
        let sampled = tests.iter().any(|test| test.spread.is_some());
        let mut headings = vec!["Test".to_owned()];
        headings.extend(self.labels.first().map(|_| "Case".to_owned()));
        headings.extend(["Measured", "Predicted"].map(|which| self.unit.heading(which)));
        headings.extend(sampled.then(|| "5 to 95 %".to_owned()));
        headings.extend(["Ratio", "Remarks"].map(String::from));
        let mut table = Table::new(format!("{output} in each test"), headings);

        let number = |value: Option<f64>| self.unit.number(value.unwrap_or(f64::NAN));
        let span = |[low, high]: [f64; 2]| format!("{} to {}", number(Some(low)), number(Some(high)));
        for test in tests {
            let text = |column| self.campaign.text(column, test.row).map(str::to_owned);
            let mut row =
                vec![text("test").or(text("specimen")).unwrap_or_else(|| (test.row + 1).to_string())];
            row.extend(self.labels.get(test.point).cloned());
            row.extend([self.range(test).map_or(number(test.measured), span), number(test.predicted)]);
            row.extend(sampled.then(|| test.spread.map(span).unwrap_or_default()));
            let why = match (test.ratio, test.measured, test.predicted) {
                (Some(_), ..) => None,
                (_, None, _) => Some("left out: not measured".to_owned()),
                (_, _, None) => test.cause.as_ref().map(|cause| format!("left out: {cause}")),
                _ => Some("left out: zero or infinite".to_owned()),
            };
            let flag = why.or(test
                .cause
                .as_ref()
                .map(|cause| if test.out_of_range { "out of range" } else { cause }.to_owned()));
            row.extend([
                three_digits(test.ratio),
                flag.into_iter().chain(text("remarks")).collect::<Vec<_>>().join("; "),
            ]);
            table.push(row);
        }
        table.is_detail = table.rows.len() > 30;
        table.truncated(1000)
    }
}
