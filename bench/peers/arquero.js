// node arquero.js JOB OUTPUT INPUT
import { writeFileSync } from "node:fs";
import * as aq from "arquero";
import { JOBS } from "../jobs.js";

const [job, output, input] = process.argv.slice(2);
writeFileSync(output, JOBS[job].arquero(await aq.loadCSV(input), aq).toCSV());
