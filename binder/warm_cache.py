"""Compile every kernel while the image is built, so that no user waits for it."""

import swarmbeam
from swarmbeam.problems.choose import problem_for

QUICK = {
    "e_patch": {"e_patch": {"cell_mm": 4}},
    "ground_plane": {"ground_plane": {"cells_per_pixel": 1}},
}
seen = set()

for study in map(swarmbeam.load_study, swarmbeam.cases()):
    if study.kind in seen:
        continue
    seen.add(study.kind)
    study = study.replace(**QUICK.get(study.kind, {}))
    problem = problem_for(study)
    print(study.title, flush=True)
    if problem.slow:
        swarmbeam.analyze(study)
        continue
    for method in problem.methods():
        swarmbeam.solve(study, method=method, evaluations=1500)
