// Does a list of runs in one job, as the command would do each: `jobs.mjs JSON`. A job that names no scene resumes.
import { tuneCompilers } from "../../dist/src/cli/compiler.js";
import { onEveryRank } from "../../dist/src/cli/ranks.js";
import { resume, run } from "../../dist/src/run/run.js";

tuneCompilers();
await onEveryRank(async (ranks) => {
  for (const { scene, out, threads = 1, until = Infinity } of JSON.parse(process.argv[2])) {
    const stopper = new AbortController();
    const onProgress = ({ steps }) => steps >= until && stopper.abort();
    const options = { ranks, threads, signal: stopper.signal, onProgress };
    await (scene ? run(scene, { ...options, out }) : resume(out, options));
  }
});
