"""Reads the store of a finished demo with pyarrow and DuckDB. Run it in the demo's folder."""

import hashlib
import json
import math
from pathlib import Path

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

store = Path("burstlab-store")

for file in store.rglob("*.parquet"):
    table = pq.read_table(file)
    assert table.to_pylist() == duckdb.read_parquet(str(file)).to_arrow_table().to_pylist(), file
    assert all(field.metadata[b"unit"] for field in table.schema if field.type == pa.float64()), file

for file in store.rglob("*.arrows"):
    assert pa.ipc.open_stream(file.read_bytes()).read_all().num_rows > 0, file

jager = store / "campaigns/jager-1981/00001.parquet"
table = pq.read_table(jager)
provenance = json.loads(table.schema.metadata[b"burstlab.campaign"])
assert provenance["sha256"] == hashlib.sha256(Path("burstlab-demo/data/jager-1981.csv").read_bytes()).hexdigest()
assert provenance["source"].startswith("Jager 1981")
assert table.schema.field("pressure").metadata[b"original_unit"] == b"bara"
assert table["pressure"][0].as_py() == 100e5 - 101_325
units = duckdb.sql(f"SELECT value FROM parquet_kv_metadata('{jager}') WHERE key = 'burstlab.units'").fetchall()[0]
assert json.loads(units[0])["pressure"] == "Pa gauge"

# The merged summary is that of the kept rows.
run = store / "runs" / (store / "names/fragment-range").read_text()
results = json.loads((run / "results.json").read_text())
found = duckdb.sql(
    f"""SELECT count(DISTINCT row), count_if(range > 300), avg(range), stddev(range), quantile_cont(range, 0.999)
        FROM '{run}/rows/*.parquet'"""
).fetchall()[0]
summary = results["outputs"]["range"]
assert found[:2] == (results["rows"], results["probabilities"]["range > 300 m"]["count"])
assert math.isclose(found[2], summary["mean"], rel_tol=1e-12)
assert math.isclose(found[3], summary["sd"], rel_tol=1e-12)
assert math.isclose(found[4], summary["quantiles"]["0.999"], rel_tol=1e-3)
