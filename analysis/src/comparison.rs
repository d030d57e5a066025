//! Model against experiment, by the ratio of the two. One method serves every model.

use burstlab_study::Description;
use polars::prelude::*;
use serde::Serialize;

/// How well the predictions agree with the measurements.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Agreement {
    pub points: u32,
    /// The geometric mean of model over experiment: 1 is right on average.
    pub bias: Option<f64>,
    /// The standard deviation of ln(model/experiment).
    pub scatter: Option<f64>,
    /// The mean of |model/experiment - 1|.
    pub mape: Option<f64>,
    /// Points where the model gives less than was measured.
    pub too_low: u32,
    /// Points that count although the model does not support their inputs.
    pub out_of_range: u32,
    /// Tests without a measurement or a prediction above zero.
    pub excluded: u32,
}

/// One test at one grid point.
#[derive(Debug, Clone)]
pub(crate) struct Test {
    pub(crate) point: usize,
    pub(crate) row: usize,
    pub(crate) measured: Option<f64>,
    /// The median, where inputs are random.
    pub(crate) predicted: Option<f64>,
    /// From 5 to 95 % of the predictions.
    pub(crate) spread: Option<[f64; 2]>,
    /// Model over experiment, where the test counts.
    pub(crate) ratio: Option<f64>,
    pub(crate) out_of_range: bool,
    pub(crate) cause: Option<String>,
}

#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Comparison {
    pub output: String,
    pub whole: Agreement,
    /// One for each grid point.
    pub by_point: Vec<Agreement>,
    pub(crate) column: String,
    pub(crate) tests: Vec<Test>,
}

impl Comparison {
    pub(crate) fn new(
        rows: LazyFrame,
        description: &Description,
        output: &str,
        column: &str,
    ) -> PolarsResult<Self> {
        let tests = per_test(rows, description, output).collect()?;
        let whole = tests.clone().lazy().select(agreement()).collect()?;
        let by_point = tests.clone().lazy().group_by_stable([col("point")]).agg(agreement()).collect()?;
        let whole = agreements(&whole)?.pop().ok_or_else(|| polars_err!(NoData: "no rows to compare"))?;

        let number = |name: &str, at: usize| tests.column(name).and_then(|c| Ok(c.f64()?.get(at)));
        let index = |name: &str, at: usize| {
            tests.column(name).and_then(|c| Ok(c.i64()?.get(at).unwrap_or(0) as usize))
        };
        let test = |at| {
            let spread = number("low", at)?.zip(number("high", at)?).filter(|(low, high)| low < high);
            Ok(Test {
                point: index("point", at)?,
                row: index("campaign_row", at)?,
                measured: number("measured", at)?,
                predicted: number("predicted", at)?,
                spread: spread.map(Into::into),
                ratio: number("ratio", at)?,
                out_of_range: tests.column("out_of_range")?.bool()?.get(at) == Some(true),
                cause: tests.column("cause")?.str()?.get(at).map(str::to_owned),
            })
        };
        Ok(Self {
            output: output.to_owned(),
            whole,
            by_point: agreements(&by_point)?,
            column: column.to_owned(),
            tests: (0..tests.height()).map(test).collect::<PolarsResult<_>>()?,
        })
    }
}

fn per_test(rows: LazyFrame, description: &Description, output: &str) -> LazyFrame {
    let point = col("row").floor_div(lit(description.layout.rows_per_point() as i64)).cast(DataType::Int64);
    // Picking a sample, where interpolating would, keeps runouts infinite and not NaN.
    let quantile = |share: f64| col(output).quantile(lit(share), QuantileMethod::Nearest);
    let ratio = col("predicted") / col("measured");
    let counts = ratio.clone().gt(lit(0.0)).and(ratio.clone().is_finite());
    rows.group_by([point.alias("point"), col("campaign_row")])
        .agg([
            col(format!("measured_{output}")).first().alias("measured"),
            quantile(0.5).alias("predicted"),
            quantile(0.05).alias("low"),
            quantile(0.95).alias("high"),
            col("status").eq(lit("out_of_range")).any(true).alias("out_of_range"),
            col("cause").min(),
        ])
        .with_column(when(counts).then(ratio).otherwise(lit(NULL)).alias("ratio"))
        .sort(["point", "campaign_row"], Default::default())
}

fn agreement() -> [Expr; 7] {
    let (ratio, logarithm) = (col("ratio"), col("ratio").log(lit(std::f64::consts::E)));
    [
        ratio.clone().count().alias("points"),
        logarithm.clone().mean().exp().alias("bias"),
        logarithm.std(1).alias("scatter"),
        (ratio.clone() - lit(1.0)).abs().mean().alias("mape"),
        ratio.clone().lt(lit(1.0)).sum().alias("too_low"),
        col("out_of_range").and(ratio.clone().is_not_null()).sum().alias("out_of_range"),
        ratio.null_count().alias("excluded"),
    ]
}

fn agreements(table: &DataFrame) -> PolarsResult<Vec<Agreement>> {
    let row = |at: usize| {
        let number = |name: &str| {
            PolarsResult::Ok(table.column(name)?.f64()?.get(at).filter(|value| value.is_finite()))
        };
        let count = |name: &str| PolarsResult::Ok(table.column(name)?.u32()?.get(at).unwrap_or(0));
        Ok(Agreement {
            points: count("points")?,
            bias: number("bias")?,
            scatter: number("scatter")?,
            mape: number("mape")?,
            too_low: count("too_low")?,
            out_of_range: count("out_of_range")?,
            excluded: count("excluded")?,
        })
    };
    (0..table.height()).map(row).collect()
}
