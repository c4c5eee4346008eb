import nwbstim
import pytest
from nwbstim import catalog
from support.tool import BUILD, EXAMPLES, ROOT

LAB_NAMESPACE = """
namespaces:
- {name: ndx-lab, doc: A test., version: 0.1.0, author: [a test], contact: [a test],
   schema: [{namespace: core}, {namespace: ndx-stimulus-components}, {source: ndx-lab.extensions.yaml}]}
"""  # noqa: E501
LAB_TYPES = """
groups:
- neurodata_type_def: DoubletStimulusComponent
  neurodata_type_inc: SumStimulusComponent
  doc: Two pulses of 1 ms.
  attributes:
  - {name: delay, dtype: float64, doc: "Between the onsets. Unit: seconds."}
  - {name: amplitude, dtype: float64, doc: "Of each. Unit: series unit."}
  - name: recipe
    dtype: text
    required: false
    doc: "Its parts. Unit: none."
    value: |
      - {type: square_pulse, name: first, duration: 1 ms, amplitude: amplitude}
      - {type: square_pulse, name: second, start_time: delay, duration: 1 ms, amplitude: amplitude}
"""


@pytest.fixture(autouse=True)
def fresh_process_state(monkeypatch, tmp_path):
    """An empty folder, no extension loaded, and the built packages for any child process."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(catalog, "_current", catalog.BUILT_IN)
    monkeypatch.setattr(catalog, "_loaded", {})
    monkeypatch.setenv("PYTHONPATH", f"{BUILD / 'python'}:{ROOT / 'tests'}")
    monkeypatch.setenv("MPLBACKEND", "Agg")


@pytest.fixture
def lab_namespace(tmp_path):
    (tmp_path / "ndx-lab.extensions.yaml").write_text(LAB_TYPES)
    path = tmp_path / "ndx-lab.namespace.yaml"
    path.write_text(LAB_NAMESPACE)
    return path


@pytest.fixture
def annotated(tmp_path):
    nwbstim.create(EXAMPLES / "multipatch.yaml", tmp_path / "annotated.nwb")
    return tmp_path / "annotated.nwb"


@pytest.fixture
def plain(annotated, tmp_path):
    nwbstim.strip(annotated, output=tmp_path / "plain.nwb")
    return tmp_path / "plain.nwb"
