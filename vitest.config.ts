import { defineConfig } from "vitest/config";
import { BaseSequencer, type TestSpecification } from "vitest/node";

/** The validation cases take longest, so they start first and the other files run beside them. */
class ValidationFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const isValidation = (file: TestSpecification): number => Number(file.moduleId.includes("/test/validation/"));
    return (await super.sort(files)).sort((one, other) => isValidation(other) - isValidation(one));
  }
}

/** Those that install the package, kill it, or start MPI or a browser. */
const RELEASE = [
  "test/release/*.test.ts",
  "test/ranks/*.test.ts",
  "test/sparse/parallel-mumps.test.ts",
  "test/viewer/browser.test.ts",
];

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: "quick", include: ["test/**/*.test.ts"], exclude: RELEASE } },
      { extends: true, test: { name: "release", include: RELEASE } },
    ],
    testTimeout: 300_000,
    hookTimeout: 300_000,
    // One core is otherwise left idle, which on two doubles the time.
    maxWorkers: "100%",
    sequence: { sequencer: ValidationFirst },
  },
});
