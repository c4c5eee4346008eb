"""Real Arbor and NEURON, against the analytic response of passive membrane."""

import io
import subprocess

import arbor
import numpy as np
import nwbstim
import pytest
from arbor import units
from nwbstim import simulators
from support.tool import BUILD, EXAMPLES

REST, TAU, CONDUCTANCE = -65e-3, 10e-3, 1.0  # V, s, S/m²; the capacitance is 0.01 F/m²
SIZE = 20e-6  # length and diameter of the cell
RESISTANCE = 1 / (CONDUCTANCE * np.pi * SIZE**2)
STEP = 5e-6


@pytest.fixture
def recorded():
    """Holding from before the sweep, a train and a ramp, as read from a file."""
    stimulus = (
        nwbstim.Offset(start_time="-1 s", amplitude="-5 pA")
        + nwbstim.PulseTrain(
            start_time="10 ms", n_pulses=4, frequency=100, pulse_duration="3 ms", amplitude="40 pA"
        )
        + nwbstim.Ramp(start_time="60 ms", duration="40 ms", slope="0.5 nA/s")
    )
    nwbstim.create(nwbstim.Sweep(stimulus, 2e4, 0.15, kind="current_clamp"), "cell.nwb")
    return nwbstim.read("cell.nwb")[0]


def analytic_voltage(t):
    def step(onset):
        return -np.expm1(-np.maximum(t - onset, 0) / TAU)

    def ramp(onset):
        return np.maximum(t - onset, 0) - TAU * step(onset)

    train = sum(step(0.01 * k) - step(0.01 * k + 0.003) for k in range(1, 5))
    rising = ramp(0.06) - ramp(0.1) - 0.04 * step(0.1)
    return REST + RESISTANCE * (-5e-12 * step(0) + 40e-12 * train + 0.5e-9 * rising)


def run_arbor(length, radius, clamps, where, duration, compartments=1):
    """The voltage of a passive cylinder. `clamps` maps a place along it, 0 to 1, to a clamp."""
    tree = arbor.segment_tree()
    ends = [arbor.mpoint(x * 1e6, 0, 0, radius * 1e6) for x in (0, length)]
    tree.append(arbor.mnpos, *ends, tag=1)
    decor = arbor.decor().set_property(
        Vm=REST * units.V, cm=0.01 * units.F / units.m2, rL=100 * units.Ohm * units.cm
    )
    decor.paint("(all)", arbor.density(f"pas/e={REST * 1e3}", g=CONDUCTANCE * 1e-4))
    for place, clamp in clamps.items():
        decor.place(f"(location 0 {place})", clamp)
    policy = arbor.cv_policy_fixed_per_branch(compartments)
    model = arbor.single_cell_model(arbor.cable_cell(tree, decor, arbor.label_dict(), policy))
    model.probe("voltage", f"(location 0 {where})", tag="v", frequency=10 * units.kHz)
    model.run(duration * units.s, STEP * units.s)
    return np.array(model.traces[0].time) / 1e3, np.array(model.traces[0].value) / 1e3


def assert_follows(voltage, expected, share):
    assert len(voltage) > 500
    assert np.abs(voltage - expected).max() < share * np.ptp(expected)


def test_arbor_follows_the_analytic_response(recorded):
    t, voltage = run_arbor(SIZE, SIZE / 2, {0.5: simulators.arbor_iclamp(recorded)}, 0.5, 0.15)
    assert_follows(voltage, analytic_voltage(t), 0.002)


def test_neuron_follows_the_analytic_response(recorded):
    from neuron import h

    soma = h.Section(name="soma")
    soma.L = soma.diam = SIZE * 1e6
    soma.insert("pas")
    soma.g_pas, soma.e_pas = CONDUCTANCE * 1e-4, REST * 1e3
    clamp = h.IClamp(soma(0.5))
    clamp.delay, clamp.dur = 0, 1e9
    times, currents = simulators.neuron_vectors(recorded)
    currents.play(clamp._ref_amp, times, True)
    t, voltage = h.Vector().record(h._ref_t), h.Vector().record(soma(0.5)._ref_v)
    h.dt = STEP * 1e3
    h.finitialize(REST * 1e3)
    while h.t < 150:
        h.fadvance()
    assert_follows(np.array(voltage) / 1e3, analytic_voltage(np.array(t) / 1e3), 0.002)


def test_points_are_in_the_simulators_units_and_start_at_zero():
    early = nwbstim.Ramp(start_time=-1, duration=2, slope="10 mV/s")
    times, values = simulators.neuron_points(early, until=0.5)
    assert times[:2].tolist() == [0, 500] and values == pytest.approx([10, 15, 15])
    with pytest.raises(ValueError, match="needs amperes"):
        simulators.arbor_envelope(early)
    with pytest.raises(ValueError, match="no unit"):
        simulators.neuron_points(nwbstim.Offset(amplitude=1))
    assert simulators.arbor_envelope(nwbstim.Stimulus()) == [(0, 0)]


def polarisation(t, direction, length, space_constant):
    """At the distal end of a sealed cable in the field of the example, by its cosine modes."""
    k = np.arange(1, 4000, 2)[:, None] * np.pi / length
    tau = TAU / (1 + (k * space_constant) ** 2)

    def onset(start, omega):  # each mode's response to exp(i omega (t - start)) from `start` on
        since = np.maximum(t - start, 0)
        return (np.exp(1j * omega * since) - np.exp(-since / tau)) / (1 + 1j * omega * tau)

    turning = 10 * (onset(0.01, 80 * np.pi) - onset(0.085, 80 * np.pi))  # three whole turns
    edges = {0.03: 5, 0.045: -5, 0.055: -5, 0.07: 5}
    pulse = sum(size * onset(start, 0).real for start, size in edges.items())
    along = np.tensordot(direction, [turning.imag, -turning.real, pulse], 1)
    return (4 * space_constant**2 / length * tau / TAU * along).sum(axis=0)


@pytest.mark.parametrize(
    ("segment", "direction"),
    [("x", (1, 0, 0)), ("y", (0, 1, 0)), ("z", (0, 0, 1)), ("oblique", (2 / 3, -1 / 3, 2 / 3))],
)
def test_the_field_examples_currents_polarise_a_cable_in_arbor(segment, direction):
    nwbstim.create(EXAMPLES / "field.yaml", "field.nwb")
    printed = subprocess.check_output([BUILD / "bin/field_currents", "field.nwb", "25us"])
    table = np.genfromtxt(io.BytesIO(printed), delimiter=",", names=True)
    current = nwbstim.Sampled(sample_rate=1 / 25e-6, values=table[segment], unit="A")
    clamps = {0: simulators.arbor_iclamp(-current), 1: simulators.arbor_iclamp(current)}
    length, radius, resistivity = 500e-6, 1e-6, 1
    t, voltage = run_arbor(length, radius, clamps, 1, 0.1, compartments=200)
    space_constant = np.sqrt(radius / (2 * resistivity * CONDUCTANCE))
    assert_follows(voltage - REST, polarisation(t, direction, length, space_constant), 0.01)


def test_the_field_example_is_valid():
    import pynwb

    nwbstim.create(EXAMPLES / "field.yaml", "field.nwb")
    assert nwbstim.validate("field.nwb", strict=True) and not pynwb.validate(path="field.nwb")
    found = {(one.name, one.unit, one.starting_time) for one in nwbstim.read("field.nwb")}
    assert found == {(name, "V/m", 0) for name in ("Ex", "Ey", "Ez")}
