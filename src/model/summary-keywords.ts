// The summary vectors that a run can give. The first letter of a keyword says what it is of.

const VOLUMES = "[OWGL]P[RT]|[OWG]I[RT]|WCT|GOR|OGR|WGR|GLR";
const FLOWS = `${VOLUMES}|V[PI][RT]`;
const NET_FLOWS = `${FLOWS}|[OWGLV]FR`;
const CONTENTS = "PR[HP]?|[OWG]IP|[OG]IP[LG]|[OWGRH]PV|[OWG]SAT|OE";
const TRACED = "[FGW]T[PI][RTC]|FTIPT|BTCN";

const PATTERNS = {
  time: "TIME|YEARS|TIMESTEP|DAY|MONTH|YEAR",
  flow: `[FGW](${FLOWS})`,
  history: `[FGW](${VOLUMES})H`,
  potential: "[FGW][OWG]P[PI]|W[WG]IP",
  productivity: "WPI[OWGL]?",
  well: "W([BT]HPH?|STAT|EFFG?)",
  count: "[FG]MW(PR|IN|PT|IT)",
  connection: `C(${NET_FLOWS}|TFAC)`,
  completion: `[WC](${NET_FLOWS})L`,
  // FPR and the field's volumes in place are in the accounts of every step.
  account: "FPR|F[OWG]IP|F[OG]IP[LG]|FOE",
  contents: `[FR](${CONTENTS})`,
  // These three are for CO2STORE.
  co2Flow: "[FGW]GMI[RT]",
  co2InPlace: "[FR](GM(IP|GP|DS)|WCD)",
  co2Trapped: "[FR]G(M(TR|MO|ST|US)|K(TR|MO)|[CK]D[IM])",
  regionFlow: "R[OWG][PI][RT]",
  block: "B(PR|PRESSUR|[WG]PR|[WG]PC|[OWG](SAT|IP|PV|KR|DEN|VIS)|[SV](OIL|WAT|GAS)|(KR|DEN)[OWG]|RPV)",
  aquifer: "[AF]AQ[RT]|AAQP",
  numericalAquifer: "[AF]NQ[RT]|ANQP",
  tracer: `(${TRACED}).+`,
};

export type VectorKind = keyof typeof PATTERNS;

const KINDS = Object.entries(PATTERNS).map(
  ([kind, pattern]) => [kind as VectorKind, RegExp(`^(${pattern})$`)] as const,
);

/** A region's vector may end in the name of its set, as ROIP_ABC does for FIPABC. */
export function regionKeyword(keyword: string): { readonly base: string; readonly set: string } {
  return { base: keyword.slice(0, 5).replace(/_+$/, ""), set: `FIP${keyword.slice(5) || "NUM"}` };
}

/** A tracer's vector ends in its name, which may follow an F for free, as in WTPCTW1 and BTCNFTW1. */
export function tracerKeyword(
  keyword: string,
  tracers: readonly { readonly name: string }[],
): { readonly quantity: string; readonly index: number } | undefined {
  const [base = ""] = RegExp(`^(${TRACED})`).exec(keyword) ?? [];
  const index = ["", "F"]
    .map((state) => tracers.findIndex(({ name }) => base + state + name === keyword))
    .find((k) => k >= 0);
  return index === undefined ? undefined : { quantity: base.slice(1), index };
}

export function vectorKind(keyword: string): VectorKind | undefined {
  const base = keyword.startsWith("R") ? regionKeyword(keyword).base : keyword;
  return KINDS.find(([, pattern]) => pattern.test(base))?.[0];
}
