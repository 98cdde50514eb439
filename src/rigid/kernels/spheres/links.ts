// Keeps the links between spheres, and their springs, through a new search.
import { addressOf } from "../../../compute/kernels/table";
import { Body } from "../state/body";
import { world } from "../state/world";
import { ownSpring } from "./loads";
import {
  CLASS_SHIFT,
  CROSSES_PERIOD,
  KeptSpring,
  LOADS_BOTH,
  LOADS_FIRST,
  LOADS_SECOND,
  SphereLink,
  SphereSpring,
  Zone,
} from "./state";

/** While the search runs, a link has no spring, and that field holds the other zone, which may need a copy. */
function otherZoneOf(link: SphereLink): Zone | null {
  return changetype<Zone | null>(link.spring);
}

function copySpring(to: SphereSpring, from: SphereSpring): void {
  for (let offset: usize = 0; offset < world.spheres.springBytes; offset += sizeof<u64>()) {
    store<u64>(addressOf(to) + offset, load<u64>(addressOf(from) + offset));
  }
}

/** Returns the spring of a new entry in the list of kept springs, for which the host has made room. */
export function keepSphereSpring(firstId: i32, key: i32): SphereSpring {
  const spheres = world.spheres;
  const kept = changetype<KeptSpring>(spheres.nextKept);
  spheres.nextKept += offsetof<KeptSpring>() + spheres.springBytes;
  kept.next = changetype<KeptSpring | null>(spheres.keptById.get(firstId));
  kept.key = key;
  spheres.keptById.set(firstId, addressOf(kept));
  return kept.spring;
}

/** Lists the springs of the spheres that touch. Comes before anything moves the bodies in memory. */
export function keepSphereSprings(): void {
  const spheres = world.spheres;
  const ownLinks = spheres.zones[spheres.zoneCount - 1].ownTo;
  for (let index = 0; index < ownLinks; index++) {
    const link = spheres.links[index];
    const spring = link.spring;
    if (spring !== null && spring.pass === world.pass) copySpring(keepSphereSpring(link.first.id, link.key), spring);
  }
}

/** The bits of a tag for the image that lies these numbers of edges away. */
export function imageBits(alongX: i32, alongY: i32, alongZ: i32): usize {
  if ((alongX | alongY | alongZ) === 0) return 0;
  return CROSSES_PERIOD | ((<usize>((alongX & 1) | ((alongY & 1) << 1) | ((alongZ & 1) << 2))) << CLASS_SHIFT);
}

/** After one edge has been shortened by another, an odd number of the first changes the parity of the second. */
export function remapSphereLinks(shortened: i32, by: i32): void {
  for (let index = 0; index < world.spheres.linkCount; index++) {
    const link = world.spheres.links[index];
    link.tag ^= (<usize>((link.imageClass >> shortened) & 1)) << (CLASS_SHIFT + by);
  }
}

/** Links are counted even when there is no more room for them. `own` is in the zone whose links are being found. */
export function addSphereLink(own: Body, other: Body, ownZone: i32, otherZone: i32, image: usize): void {
  const spheres = world.spheres;
  if (spheres.linkCount++ >= spheres.linkCapacity) return;
  const link = spheres.links[spheres.linkCount - 1];
  const ownIsFirst = own.id < other.id;
  link.first = select<Body>(own, other, ownIsFirst);
  link.second = select<Body>(other, own, ownIsFirst);
  const isShared = ownZone !== otherZone;
  const loadsOwn = select<usize>(LOADS_FIRST, LOADS_SECOND, ownIsFirst);
  link.spring = changetype<SphereSpring | null>(select<usize>(addressOf(spheres.zones[otherZone]), 0, isShared));
  link.tag = addressOf(world.interaction(link.first, link.second)) | select<usize>(loadsOwn, LOADS_BOTH, isShared);
  link.tag |= image;
}

/** Appends each zone's copies of the links that reach into it. They too are counted beyond the capacity. */
export function copyLinksBetweenZones(): void {
  const spheres = world.spheres;
  const ownLinks = spheres.linkCount;
  if (ownLinks > spheres.linkCapacity) return;
  for (let index = 0; index < spheres.zoneCount; index++) spheres.zones[index].copiedTo = 0;
  for (let index = 0; index < ownLinks && spheres.zoneCount > 1; index++) {
    const zone = otherZoneOf(spheres.links[index]);
    if (zone !== null) zone.copiedTo++;
  }
  for (let index = 0; index < spheres.zoneCount; index++) {
    const zone = spheres.zones[index];
    zone.copiedFrom = spheres.linkCount;
    spheres.linkCount += zone.copiedTo;
    zone.copiedTo = zone.copiedFrom;
  }
  if (spheres.linkCount > spheres.linkCapacity || spheres.linkCount === ownLinks) return;
  for (let index = 0; index < ownLinks; index++) {
    const link = spheres.links[index];
    const zone = otherZoneOf(link);
    if (zone === null) continue;
    link.spring = null;
    const copy = spheres.links[zone.copiedTo];
    zone.copiedTo++;
    copy.first = link.first;
    copy.second = link.second;
    copy.spring = null;
    copy.tag = link.tag ^ LOADS_BOTH;
  }
}

function returnSpring(zone: Zone, link: SphereLink): void {
  let kept = changetype<KeptSpring | null>(world.spheres.keptById.get(link.first.id));
  while (kept !== null && kept.key !== link.key) kept = kept.next;
  if (kept !== null) copySpring(ownSpring(zone, link), kept.spring);
}

/** Gives the new links their kept springs. */
export function returnSphereSprings(): void {
  const spheres = world.spheres;
  let nextSpring = spheres.springs;
  for (let index = 0; index < spheres.zoneCount; index++) {
    const zone = spheres.zones[index];
    zone.nextSpring = nextSpring;
    nextSpring += <usize>(zone.ownTo - zone.ownFrom + zone.copiedTo - zone.copiedFrom) * spheres.springBytes;
    for (let link = zone.ownFrom; link < zone.ownTo; link++) returnSpring(zone, spheres.links[link]);
    for (let link = zone.copiedFrom; link < zone.copiedTo; link++) returnSpring(zone, spheres.links[link]);
  }
}
