// The lines of src/solve/pressure-lines.ts, and that of the storage. The first are drawn at the next potential, or with
// capillarity at the total flux `flux`. Later ones move the share `reach` of the way to the solved drops.
#include resident/drops
#if STORAGE
#include resident/storage
#endif

fn visit(i: u32) {
  for (var at = firstLink(headOf(i)); isLink(i, at); at += LINK_STRIDE) {
    let link = linkAt(i, at);
    if (!leadsInterior(link)) { continue; }
    var drop = dropOver(link, parameters.next + POTENTIAL);
    if (parameters.isFirst == 0u) { drop += (1.0 - parameters.reach) * (real(LINE_DROP + link.c) - drop); }
#if CAPILLARY
    if (parameters.isFirst != 0u) { drop = dropAtTotal(link, real(parameters.flux + link.c)); }
#endif
    let line = lineAt(link, drop);
    let mobility = min(sideOf(link.a).x + sideOf(link.a).y, sideOf(link.b).x + sideOf(link.b).y);
    setReal(LINE_DROP + link.c, drop);
    setReal(LINE_FLUX + link.c, line.total);
    setReal(LINE_CONDUCTANCE + link.c, max(line.conductance, LEAST_MOBILITY * real(FACE_TRANSMISSIBILITY + link.c) * mobility));
  }
#if STORAGE
  let release = releaseOf(i);
  setReal(RELEASED + i, release.rate);
  setReal(STORING + i, release.conductance);
#endif
}
