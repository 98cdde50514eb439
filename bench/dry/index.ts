import { least, most, type Topic } from "../target.js";
import { cubes, nuts } from "./polyhedra.js";
import { million, sizeRatio, spheres } from "./spheres.js";
import { grains, size, threads, vertices } from "./stones.js";

export const DRY_GRAINS: Topic = {
  title: "Dry rigid grains",
  entries: {
    grains: {
      about: "300 grains of 100 vertices settle, beside Yade's level sets",
      run: grains,
      targets: { "Yade's over ours": least(10, 30) },
    },
    vertices: {
      about: "A pour of 200 stones, at 100 and at 1,000 vertices",
      run: vertices,
      targets: { "CPU at 1,000 over that at 100, until rest": most(3), "the same while they fall and land": most(3) },
    },
    threads: {
      about: "A pour of 600 stones, on idle cores",
      run: threads,
      targets: { "speed of two threads over one": least(1.6) },
    },
    size: {
      about: "Pours of 300 and of 3,000 stones",
      run: size,
      targets: { "CPU of 3,000 grains over 300": most(12), "kB for each further grain": most(20) },
    },
    spheres: {
      about: "32,000 spheres settle, beside LAMMPS",
      run: spheres,
      targets: { "LAMMPS's over ours": least(1, 1.5) },
    },
    million: {
      about: "A whole run of a million touching spheres",
      run: million,
      targets: { "peak memory [MB]": most(1000) },
    },
    sizeRatio: { about: "20,000 spheres, alone and with 20 of ten times the size", run: sizeRatio },
    cubes: {
      about: "648 cubes in a dense bed, beside Yade's polyhedra",
      run: cubes,
      targets: { "Yade's over ours": least(30) },
    },
    nuts: {
      about: "200 nuts of 444 triangles in a turning drum, which cost Smeets et al. 8.6 times their cubes",
      run: nuts,
      targets: { "nuts over cubes": most(3) },
    },
  },
  notes: `Yade's step in \`grains\` is seven times ours: it has one soft spring to a pair, and damps free fall too. Our step resolves the
stiffest contact of a 10 MPa material.

In a bed at rest, half of the time goes to locating and integrating the intersection loops, which have about 13 corners each at 100
vertices. While grains land, the searches and the tests of their candidates take over half. A contact between nuts has
eleven pairs of facets where one between cubes has under five, and four times the corners in its loops.

The million spheres lie on a cubic lattice, with three links each. A random bed has about twice the links, at 16 bytes
each, and the peak varies by some tens of MB with the garbage collector.

To make a run faster, lower \`young\` until the warning about overlaps is near, simplify shapes to about 100 vertices, and
keep the smallest grains no smaller than they need be: the step follows their size.`,
};
