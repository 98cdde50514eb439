// Starts or stops a Slurm of one node on the loopback address, with all its files in one folder. It is for the tests.
//   node dist/scripts/slurm.js start FOLDER    prints the path to give to Slurm's commands as SLURM_CONF
//   node dist/scripts/slurm.js stop FOLDER
// Debian's packages are slurmctld, slurmd, slurm-client and munge.
import { execFileSync, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { hostname, userInfo } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const LOOPBACK = "127.0.0.1";
const DAEMONS = ["slurmd", "slurmctld", "munged"];
/** [ms] */
const PATIENCE = 60_000;

const [action, named] = process.argv.slice(2);
const folder = resolve(named ?? "");
const file = (name: string): string => join(folder, name);
const env = { ...process.env, SLURM_CONF: file("slurm.conf"), PATH: `${process.env.PATH}:/usr/sbin` };
const printed = (program: string, ...words: string[]): string =>
  spawnSync(program, words, { env, encoding: "utf8" }).stdout?.trim() ?? "";

async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, LOOPBACK));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

function configuration([controlPort, nodePort]: number[]): string {
  const { username } = userInfo();
  return `ClusterName=grainworks
SlurmctldHost=${hostname().split(".")[0]}(${LOOPBACK})
SlurmctldPort=${controlPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=${username}
SlurmdUser=${username}
AuthInfo=socket=${file("munge.socket")}
StateSaveLocation=${file("state")}
SlurmdSpoolDir=${file("spool")}
SlurmctldPidFile=${file("slurmctld.pid")}
SlurmdPidFile=${file("slurmd.pid")}
SlurmctldLogFile=${file("slurmctld.log")}
SlurmdLogFile=${file("slurmd.log")}
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=node NodeAddr=${LOOPBACK} NodeHostname=${LOOPBACK} CPUs=2
PartitionName=all Nodes=node Default=YES State=UP
`;
}

async function waitFor(condition: () => boolean): Promise<boolean> {
  for (const end = Date.now() + PATIENCE; Date.now() < end; await sleep(100)) if (condition()) return true;
  return false;
}

async function start(): Promise<void> {
  for (const name of ["state", "spool"]) mkdirSync(file(name), { recursive: true });
  writeFileSync(file("munge.key"), randomBytes(128), { mode: 0o600 });
  writeFileSync(env.SLURM_CONF, configuration(await freePorts(2)));
  const ownFiles = { socket: "munge.socket", "key-file": "munge.key", "pid-file": "munged.pid" };
  const flags = Object.entries({ ...ownFiles, "log-file": "munged.log", "seed-file": "munged.seed" });
  const launch = (program: string, ...words: string[]): unknown =>
    execFileSync(program, words, { env, stdio: "ignore" });
  // Without --force, munged wants folders that only a system's daemon has.
  launch("munged", "--force", ...flags.map(([flag, name]) => `--${flag}=${file(name)}`));
  launch("slurmctld", "-c");
  launch("slurmd", "-N", "node");
  if (await waitFor(() => printed("sinfo", "--noheader", "--format=%t") === "idle")) return console.log(env.SLURM_CONF);
  await stop();
  throw new Error(`Slurm did not start. Its logs are in ${folder}.`);
}

async function stop(): Promise<void> {
  if (existsSync(file("slurmctld.pid"))) {
    printed("scancel", "--partition=all");
    await waitFor(() => printed("squeue", "--noheader") === "");
  }
  for (const pidFile of DAEMONS.map((daemon) => file(`${daemon}.pid`)).filter(existsSync)) {
    const pid = Number(readFileSync(pidFile, "utf8"));
    const isOurs = (): boolean => printed("cat", `/proc/${pid}/environ`).includes(env.SLURM_CONF);
    if (isOurs()) process.kill(pid, "SIGTERM");
    await waitFor(() => !isOurs());
  }
}

if (named === undefined || !["start", "stop"].includes(action)) throw new Error("Say start or stop, and a folder.");
await (action === "start" ? start() : stop());
