import { expect, test } from "vitest";
import { loadDeck, runDeck, twoWells } from "../../support/decks.ts";

/** cP·m³/day/bar, in m³ */
const DECK_FACTOR = 1e-3 / 86400 / 1e5;

const MIXED = {
  size: [3, 1, 2],
  fluids: "DENSITY\n 800 1000 1 /\nPVTW\n 200 1.05 0 1 /\nPVCDO\n 200 1.25 0 2 /",
  solution: "PRESSURE\n 6*200 /\nSWAT\n 3*0.4 3*0.7 /",
};
const PUSH = `${twoWells(2)}WCONINJE\n I WATER OPEN BHP 2* 220 /\n/\n`;
const flood = async (rest) => runDeck(await loadDeck({ ...MIXED, schedule: PUSH + rest }));

test("connection factors follow Peaceman, or what COMPDAT states", async () => {
  const completions = ["0 -1 0.2 3* Z", "2* 0.2 3* X", "1* 7.5", "2* 0.2 400 1 2* 2"];
  const { wells } = await loadDeck({
    grid: "EQUALS\n DX 20 /\n DZ 4 /\n NTG 0.5 /\n PERMX 200 /\n PERMY 50 /\n PERMZ 10 /\n/",
    schedule: `${completions.map((items, k) => `WELSPECS\n W${k} G 1 1 /\n/\nCOMPDAT\n W${k} 2* 1 1 OPEN ${items} /\n/\n`).join("")}TSTEP\n 1 /`,
  });
  const wanted = [3.27355, 10.65372, 7.5, (2 * Math.PI * 0.00852702 * 400) / (Math.log(20) + 1)];
  wells.forEach(({ connectionFactors }, k) => expect(connectionFactors[0] / DECK_FACTOR).toBeCloseTo(wanted[k], 4));
});

test.each([
  ["ORAT 2", "WOPR:P"],
  ["WRAT 1* 2", "WWPR:P"],
  ["LRAT 3* 2", "WLPR:P"],
  ["RESV 4* 2", "WVPR:P"],
  ["BHP 50 2 1* 50 1e20 100", "WWPR:P"],
  ["LRAT 2 2* 500", "WOPR:P"],
])("a producer on %s holds %s", async (items, vector) => {
  const { reported } = await flood(`WCONPROD\n P OPEN ${items} /\n/\nTSTEP\n 2*5 /`);
  for (const rate of reported(vector)) expect(rate / 2).toBeCloseTo(1, 2);
});

test("a producer that cannot reach its rate, or has no water to limit, is held at its pressure", async () => {
  expect((await flood("WCONPROD\n P OPEN ORAT 1e5 4* 210 /\n/\nTSTEP\n 1 /")).reported("WBHP:P")[0]).toBeCloseTo(
    210,
    6,
  );
  const dry = await runDeck(
    await loadDeck({
      schedule: `${PUSH.replace("1 2", "1 1")}WCONPROD\n P OPEN WRAT 1* 1 3* 219 /\n/\nTSTEP\n 0.01 /`,
    }),
  );
  expect(dry.reported("WBHP:P")[0]).toBeCloseTo(219, 6);
});

test("surface rates are converted with the volume factors", async () => {
  const { reported, final } = await flood(
    "WCONINJE\n I WATER OPEN RATE 10 /\n/\nWCONPROD\n P OPEN BHP 5* 190 /\n/\nTSTEP\n 2 /",
  );
  expect(final.injected.wetting).toBeCloseTo(21, 4);
  expect(reported("FWIT")[0]).toBeCloseTo(20, 4);
  expect(1.25 * reported("FOPT")[0] + 1.05 * reported("FWPT")[0]).toBeCloseTo(21, 4);
  expect(reported("FOIP")[0] + reported("FOPT")[0]).toBeCloseTo((750 * 0.9) / 1.25, 6);
});

test("wells start late, change their targets, shut and reopen on their dates", async () => {
  const { reported } = await flood(`TSTEP\n 1 /\nWCONHIST\n P OPEN LRAT 1 2 /\n/\nDATES\n 3 JAN 2020 /\n/
    WELTARG\n 'P*' LRAT 5 /\n/\nDATES\n 3 'JAN' 2020 12:00:00 /\n/\nWELOPEN\n P SHUT /\n/\nTSTEP\n 1 /\nWELOPEN\n '?' /\n/\nTSTEP\n 1 /`);
  expect(reported("TIME")).toEqual([1, 2, 2.5, 3.5, 4.5]);
  expect(reported("WLPR:P").map((rate) => Math.round(100 * rate) / 100)).toEqual([0, 3, 5, 0, 5]);
  expect(reported("WBHP:P").map((pressure) => pressure > 0)).toEqual([false, true, true, false, true]);
});

test("connections open, shut and change their factors", async () => {
  const changes = [
    "WPIMULT\n P 9 /\n P 2 /\n/",
    "WPIMULT\n P 3 0 0 2 /\n/",
    "WELOPEN\n P SHUT 3* 1 1 /\n/",
    "COMPDAT\n P 2* 1 2 OPEN 2* 0.2 /\n/",
  ];
  const schedule = `${PUSH}WCONPROD\n P OPEN BHP 5* 190 /\n/\n${["", ...changes].map((text) => `${text}\nTSTEP\n 1 /\n`).join("")}`;
  const { controls } = (await loadDeck({ ...MIXED, schedule })).wells[1];
  expect(controls.map(({ connectionScale = [1, 1] }) => [...connectionScale])).toEqual([
    [1, 1],
    [2, 2],
    [2, 6],
    [0, 6],
    [1, 1],
  ]);
});

test.each([
  ["", "", /"P" is never given WCONPROD/],
  ["", "WELOPEN\n P OPEN /\n/", /"P" is shut, as no WCONPROD/],
  ["", "WCONPROD\n P OPEN BHP 0 4* 100 /\n/", /"P" does not flow, as one of its rates is limited to 0/],
  [
    "",
    "WCONPROD\n P OPEN BHP /\n/\nTSTEP\n 1 /\nWELOPEN\n P SHUT 0 0 0 /\n/",
    /"P" is shut from 24 h on, as it has no open/,
  ],
  ["", "WCONPROD\n P OPEN BHP 5* 250 /\n/", /stopped/],
  ["ACTNUM\n 5*1 0 /", "WCONPROD\n P OPEN BHP /\n/", /"P" has a connection in cell \(3, 1, 2\) in inactive/],
  ["PERMX\n 1 1 0 1 1 0 /", "WCONPROD\n P OPEN BHP /\n/", /"P" never has an open connection/],
  ["", "WCONPROD\n 'Q*' OPEN BHP /\n/", /no well fits "Q\*"/],
])("no well is shut silently: %#", async (grid, rest, warning) => {
  const { warnings } = await runDeck(await loadDeck({ ...MIXED, grid, schedule: `${PUSH}${rest}\nTSTEP\n 1 /` }));
  expect(warnings).toContainEqual(expect.stringMatching(warning));
});

test("with rates that cancel, and with every well shut, the reservoir keeps its mean pressure", async () => {
  const { snapshots } =
    await flood(`WCONINJE\n I WATER OPEN RESV 1* 9 /\n/\nWCONPROD\n P OPEN RESV 4* 9 /\n/\nTSTEP\n 1 /
    WCONPROD\n P OPEN BHP 5* 150 /\n/\nTSTEP\n 1 /\nWELOPEN\n '*' SHUT /\n/\nTSTEP\n 1 /`);
  const means = snapshots.map(({ pressure }) => pressure.reduce((sum, own) => sum + own) / 6e5);
  expect(means[1]).toBeCloseTo(200, 6);
  expect(means[2]).toBeLessThan(160);
  expect(means[3]).toBeCloseTo(means[2], 6);
});
