/** The geometry of one face, from its corners. It is reused, since a mesh has millions. */
export class Facet {
  readonly nodes = new Int32Array(4);
  size = 0;
  /** Scaled by the area. A point's is along x, and a segment's lies to its right in the xy plane. */
  readonly normal = new Float64Array(3);
  readonly centroid = new Float64Array(3);
  private readonly part = new Float64Array(12);

  constructor(private readonly points: Float64Array) {}

  /** Takes the nodes `cellNodes[start + corner]`. */
  select(cellNodes: Int32Array, start: number, corners: readonly number[]): void {
    this.size = corners.length;
    for (let k = 0; k < corners.length; k++) this.nodes[k] = cellNodes[start + corners[k]];
  }

  /** Sets the normal and the centroid. */
  measure(): void {
    const { points, nodes, size, normal, centroid } = this;
    for (let d = 0; d < 3; d++) {
      let sum = 0;
      for (let k = 0; k < size; k++) sum += points[3 * nodes[k] + d];
      centroid[d] = sum / size;
    }
    if (size > 2) return this.measurePolygon();
    normal[0] = size === 1 ? 1 : points[3 * nodes[1] + 1] - points[3 * nodes[0] + 1];
    normal[1] = size === 1 ? 0 : points[3 * nodes[0]] - points[3 * nodes[1]];
    normal[2] = 0;
  }

  /** Sums the triangles from the mean of the corners to each side, which also suits a warped quadrilateral. */
  private measurePolygon(): void {
    const { points, nodes, size, normal, centroid, part } = this;
    const offset = (k: number, d: number): number => points[3 * nodes[k % size] + (d % 3)] - centroid[d % 3];
    for (let d = 0; d < 3; d++) {
      normal[d] = 0;
      for (let k = 0; k < size; k++) {
        part[3 * k + d] = (offset(k, d + 1) * offset(k + 1, d + 2) - offset(k, d + 2) * offset(k + 1, d + 1)) / 2;
        normal[d] += part[3 * k + d];
      }
    }
    const whole = normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2;
    if (size === 3 || whole === 0) return;
    for (let d = 0; d < 3; d++) {
      let moment = 0;
      for (let k = 0; k < size; k++) {
        const share = (part[3 * k] * normal[0] + part[3 * k + 1] * normal[1] + part[3 * k + 2] * normal[2]) / whole;
        moment += (share * (offset(k, d) + offset(k + 1, d))) / 3;
      }
      centroid[d] += moment;
    }
  }
}
