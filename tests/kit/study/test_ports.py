"""A pattern file for each element: what is read, what is refused, and where the paths go."""

import shutil

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import port_files as make
from saved_files import cosine_element
from swarmbeam import InputError, Study, analyze, export, load_result, load_study, solve
from swarmbeam.arrays.directions import from_theta_phi
from swarmbeam.files.patterns import ports
from swarmbeam.study import linked, port_patterns
from swarmbeam.study.ideal import ideal
from swarmbeam.study.loading import untrusted_study

LINE = make.line(4)
PANEL = np.array([[x, y, 0] for x in (-0.5, 0, 0.5) for y in (-0.3, 0.3)])
THETA = np.array([0, 0.7, 13.3, 47.1, 89.2, 133.0, 179.1, 180])
PHI = np.array([-179.5, -0.4, 0.3, 101.7, 359.6])
AXES = make.grid(10)
MASK = {"upper": [[-90, -8], [-45, -8], [-45, 0], [45, 0], [45, -8], [90, -8]]}


def uploads(texts):
    return [linked.Upload.of(text.encode(), name) for name, text in texts.items()]


def study_of(texts, positions=LINE, origin=None, **tables):
    places = positions if positions[:, 1:].any() else positions[:, 0]
    element = {"paths": uploads(texts), "phase_origin": origin}
    return Study(array={"positions": places}, element=element, **tables)


def looked_up(study, ghz=None):
    """[port, θ, φ, component]"""
    theta, phi = np.meshgrid(THETA, PHI, indexing="ij")
    found = np.transpose(study.radiator(ghz).lookup(theta.ravel(), phi.ravel()))
    return found.reshape(-1, *theta.shape, 2)


def truth(positions, axes=AXES):
    peak = np.linalg.norm(make.embedded(positions, *axes), axis=-1).max()
    return make.embedded(positions, THETA, PHI, "element") / peak


@pytest.mark.parametrize("origin", ["element", "array"])
@pytest.mark.parametrize("positions", [make.line(2), make.line(6, 0.7), PANEL])
def test_the_origin_is_told_and_fields_are_right_between_samples(origin, positions):
    study = study_of(make.port_texts(positions, origin, step=6), positions)
    assert study.port_patterns().origin == origin
    assert looked_up(study) == pytest.approx(truth(positions, make.grid(6)), abs=1e-3)
    assert study.radiator().gain_dbi is None


def test_a_sphere_that_is_covered_twice_and_a_far_origin():
    axes = make.grid(6, first_theta=-180)
    fields = (
        make.embedded(LINE, *axes) * np.exp(2j * np.pi * make.vectors(*axes) @ [3, 0, 1])[..., None]
    )
    study = study_of({f"{at}.ffd": make.ffd(*axes, {1: each}) for at, each in enumerate(fields)})
    found, expected = looked_up(study), truth(LINE, axes)
    # A phase that all ports share is lost, and changes nothing.
    assert found * found[0].conj() == pytest.approx(expected * expected[0].conj(), abs=5e-4)


@pytest.mark.parametrize("step", [6, 4])
def test_a_field_that_stops_at_a_ground_plane_does_not_ring(step):
    axes = make.grid(step)
    fields = make.embedded(LINE, *axes) * (axes[0] <= 90)[:, None, None]
    study = study_of({f"{at}.ffd": make.ffd(*axes, {1: each}) for at, each in enumerate(fields)})
    expected = truth(LINE, axes) * (THETA <= 90)[:, None, None]
    assert looked_up(study) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("header", ["gain (dB),phase (deg)", "real,imag"])
def test_a_measured_cut_of_one_complex_number(header):
    angles = np.arange(-90, 91, 3)
    fields = make.embedded(LINE, angles, [0])[:, :, 0, 1]

    def text(field):
        pair = field.real, field.imag
        if "gain" in header:
            pair = 20 * np.log10(abs(field)), np.angle(field, deg=True)
        rows = [",".join(map(str, row)) for row in zip(angles, *pair, strict=True)]
        return "\n".join([f"angle,{header}", *rows])

    study = study_of({f"{at}.csv": text(field) for at, field in enumerate(fields)})
    weights, between = np.array([1, 2j, -1, 0.5]), np.array([-70.5, -1.0, 0.4, 44.0])
    expected = abs(weights @ make.embedded(LINE, between, [0])[:, :, 0, 1]) / abs(fields).max()
    found = study.radiators().powers(weights, from_theta_phi(between, 0))[0]
    assert np.sqrt(found) == pytest.approx(expected, abs=1e-3)
    with pytest.raises(InputError, match="which way fields point"):
        study.replace(element={"polarisation": "y"}).radiator()


@pytest.mark.parametrize(("quantity", "gain_dbi"), [("Grlz", 20 * np.log10(3)), ("Dir.", None)])
def test_only_realised_gain_gives_a_scale(quantity, gain_dbi):
    texts = {f"{n}.txt": make.cst(*AXES, n * make.huygens(*AXES), quantity) for n in (2, 3)}
    study = study_of(texts, make.line(2))
    assert study.radiator().gain_dbi == pytest.approx(gain_dbi, abs=1e-3)
    assert abs(looked_up(study)[:, 0, 2, 1]) == pytest.approx([2 / 3, 1], abs=1e-3)
    assert ("relative sizes" in str(study.port_patterns().fields().notes)) == (gain_dbi is None)


def test_each_frequency_is_used_at_its_own_wavelength_and_read_once(here, monkeypatch):
    at = {ghz: make.embedded(LINE * ghz / 2, *AXES) for ghz in (2.2, 1.8, 2.0)}
    texts = {f"{n}.ffd": make.ffd(*AXES, {ghz: at[ghz][n] for ghz in at}) for n in range(4)}
    paths = make.written(here, texts)
    study = Study(frequency_ghz=2, array={"elements": 4}, element={"paths": paths})
    single = Study(frequency_ghz=2, array={"elements": 4}, element={"path": paths[0]})
    assert study.tabulated_ghz() == single.tabulated_ghz() == [1.8, 2.0, 2.2]
    monkeypatch.setattr(linked, "content", lambda path: pytest.fail(f"{path} is read again"))
    for ghz in (1.8, 2.2):
        assert looked_up(study, ghz + 0.03) == pytest.approx(truth(LINE * ghz / 2), abs=2e-3)
        assert study.radiator(ghz + 0.03) is study.replace(title="Edited").radiator(ghz)
        assert single.radiator(ghz + 0.03) == single.radiator(ghz) != single.radiator()


@settings(max_examples=6)
@given(
    st.integers(2, 4),
    st.integers(1, 2),
    st.floats(0.4, 0.9),
    st.sampled_from(["element", "array"]),
    st.sampled_from(["total", "y"]),
    st.integers(0, 99),
)
def test_equal_ports_are_the_ideal_array(rows, columns, spacing, origin, polarisation, seed):
    array = {"elements": [rows, columns] if columns > 1 else rows, "spacing": spacing}
    element = {"kind": "cosine", "exponent": 2, "polarisation": polarisation}
    assumed = Study(array=array, element=element)
    axes = make.grid(6, last_theta=90)
    field = assumed.radiator().field(*np.radians(np.meshgrid(*axes, indexing="ij")))
    places = assumed.radiators().positions * (origin == "array")
    fields = np.exp(2j * np.pi * make.vectors(*axes) @ places.T).T.swapaxes(1, 2)[..., None]
    texts = {
        f"{at}.ffd": make.ffd(*axes, {1: each})
        for at, each in enumerate(fields * np.stack(field, -1))
    }
    real = Study(array=array, element={"paths": uploads(texts), "polarisation": polarisation})
    random = np.random.default_rng(seed)
    weights = random.uniform(0.5, 1, len(places)) * np.exp(1j * random.uniform(-1, 1, len(places)))
    expected, found = (analyze(each, weights).beams[0].metrics for each in (assumed, real))
    for key in ("directivity_dbi", "beamwidth_deg", "efficiency_db", "peak_deg"):
        assert getattr(found, key) == pytest.approx(getattr(expected, key), abs=0.02), key


def test_the_ideal_of_a_ring_of_like_ports_is_that_ring():
    ring = Study(
        array={"shape": "ring", "elements": 5}, element={"kind": "dipole"}, mask={"angle": "phi"}
    )
    axes = make.grid(6)
    directions = make.vectors(*axes).reshape(-1, 3).T
    angles = np.radians(np.meshgrid(*axes, indexing="ij")).reshape(2, -1, 1)
    fields = np.stack(ring.radiators().element.field(*angles), -1).swapaxes(0, 1)
    texts = {f"{at}.ffd": make.ffd(*axes, {1: field + 0j}) for at, field in enumerate(fields)}
    real = ring.replace(
        element={"kind": "ports", "paths": uploads(texts), "phase_origin": "element"}
    )
    weights = np.exp(1j * np.arange(5))
    expected, *others = (
        each.radiators().powers(weights, directions) for each in (ring, real, ideal(real))
    )
    for found in others:
        assert found / found.max() == pytest.approx(expected / expected.max(), abs=5e-3)


def test_the_ideal_array_shares_the_most_central_ports_pattern():
    texts = make.port_texts(make.line(5))
    network = uploads({"a.s5p": make.touchstone({2.4: make.coupling(make.line(5))})})[0]
    assumed = ideal(study_of(texts, make.line(5), ports={"path": network}))
    assert (assumed.element.path, assumed.ports) == (uploads(texts)[2], None)


GOOD = make.port_texts(LINE)
FIELD = make.huygens(*AXES)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (cosine_element(1), "odd.ffd has no phase"),
        (make.port_texts(LINE, step=15)["port_1.ffd"], r"odd.ffd has theta 0…180° \(13\).*grid"),
        (make.ffd(*AXES, {2.5: FIELD}), "odd.ffd has 2.5 GHz, but port_1.ffd has 2.4 GHz"),
        (make.ffd(*AXES, {2.4: 0 * FIELD}), "odd.ffd: the field is zero"),
        (GOOD["port_4.ffd"][:5000], "odd.ffd.*cut short"),
        ("", "odd.ffd is empty"),
    ],
    ids=["no phase", "grid", "frequency", "zero", "short", "empty"],
)
def test_a_file_that_does_not_fit_is_named(text, words):
    with pytest.raises(InputError, match=words):
        study_of(dict(list(GOOD.items())[:3]) | {"odd.ffd": text}).check_files()


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"array": {"positions": [0, 1, 2]}}, r"4 files \(port_1.ffd to port_4.ffd\) for 3"),
        ({"array": {"facing": [10, 0]}}, "facing does not go with ports"),
        ({"frequency_ghz": 28}, "port_1.ffd is for 2.4 GHz, and the study 28"),
        ({"element": {"paths": "a.ffd"}}, "element.paths: should list"),
        ({"element": {"paths": [1, 2, 3, 4]}}, "element.paths: should be the name of a file"),
        ({"element": {"paths": None}}, "needs paths"),
        ({"element": {"paths": ["lost.ffd"] * 4}}, "cannot read .*lost.ffd"),
    ],
)
def test_a_study_that_does_not_fit_its_ports(change, words):
    with pytest.raises(InputError, match=words):
        study_of(GOOD).replace(**change).check_files()


def test_half_a_circle_is_not_mirrored():
    theta, phi = AXES[0], AXES[1][:19]
    with pytest.raises(InputError, match=r"a\.ffd: there are no rows between phi 180° and 360°"):
        study_of({"a.ffd": make.ffd(theta, phi, {1: FIELD[:, :19]})}, make.line(1)).radiator()


def test_an_unclear_origin_is_asked_for():
    shuffled = {
        name: GOOD[name] for name in ("port_3.ffd", "port_1.ffd", "port_4.ffd", "port_2.ffd")
    }
    with pytest.raises(InputError, match=r"Give element\.phase_origin"):
        study_of(shuffled).radiator()
    assert study_of(shuffled, origin="array").port_patterns().origin == "array"


@pytest.mark.parametrize(
    ("module", "limit"), [(ports, "MAX_SAMPLES"), (port_patterns, "MAX_BYTES")]
)
def test_limits_on_size(module, limit, monkeypatch):
    monkeypatch.setattr(module, limit, 2000)
    with pytest.raises(InputError, match="the limit of"):
        study_of({f"{limit}-{name}": text for name, text in GOOD.items()}).radiator()


@pytest.mark.parametrize("element", ["", '[element]\nkind = "ports"\npolarisation = "y"'])
def test_hfss_list_gives_the_positions_the_files_and_the_frequency(element, here):
    texts = make.port_texts(PANEL, "element")
    names = [name.removesuffix(".ffd") for name in texts]
    texts["eep.txt"] = make.element_list(names, np.add(PANEL, [0, 0, 0.01]), 2.4)
    make.written(here / "hfss", texts)
    (here / "s.toml").write_text(f'[array]\npath = "hfss/eep.txt"\n{element}')
    study = load_study("s.toml")
    assert study.frequency_ghz == 2.4
    assert study.array.positions == pytest.approx(PANEL[:, :2])
    assert looked_up(study) == pytest.approx(truth(PANEL), abs=2e-3)
    assumed = Study(array={"path": "hfss/eep.txt"}, element={"kind": "cosine"}, frequency_ghz=1.2)
    assert assumed.array.positions == pytest.approx(PANEL[:, :2] / 2)
    (here / "hfss/eep.txt").write_text(texts["eep.txt"].replace(" port_2 ", " "))
    with pytest.raises(InputError, match=r"eep\.txt, line 3: expected a source, a file name"):
        load_study("s.toml")


@pytest.fixture
def on_disk(here):
    """Each port in a folder of its own, all under one name."""
    texts = {f"Port{at}/Field.ffd": text for at, text in enumerate(GOOD.values())}
    texts["Array.s4p"] = make.touchstone({2.4: make.coupling(LINE)})
    *paths, network = make.written(here / "old", texts)
    return Study(
        array={"elements": 4}, element={"paths": paths}, ports={"path": network}, mask=MASK
    )


def test_a_folder_can_be_moved_whole(on_disk, here):
    on_disk.save("old/study.toml")
    (before := analyze(on_disk)).save("old/result.json")
    shutil.move("old", "new")
    assert analyze("new/study.toml").beams == before.beams
    assert analyze(load_result("new/result.json").study).beams == before.beams
    export("new/result.json", "report.html")
    report = (here / "report.html").read_text("utf-8")
    assert "Port3-Field.ffd" in report
    assert here.name not in report


@pytest.mark.parametrize("file", ["Port2/Field.ffd", "Array.s4p"])
def test_a_checkpoint_knows_its_files(file, on_disk, here):
    solve(on_disk, goal="met", seed=1, checkpoint="saved.json")
    with open(here / "old" / file, "a") as changed:
        changed.write("\n")
    with pytest.raises(InputError, match="another search"):
        solve(on_disk, goal="met", seed=1, checkpoint="saved.json")


def test_no_path_from_a_browser_is_followed(on_disk):
    held = linked.by_name(on_disk.element.files)
    with pytest.raises(InputError, match=r"element\.paths: upload Port0-Field\.ffd"):
        untrusted_study(on_disk.to_dict(), "sent")
    with pytest.raises(InputError, match=r"ports\.path: upload Array\.s4p"):
        untrusted_study(on_disk.to_dict(), "sent", held)
    held |= linked.by_name([on_disk.ports.path])
    assert untrusted_study(linked.with_names_only(on_disk.to_dict()), "sent", held) == on_disk
