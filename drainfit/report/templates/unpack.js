// Unpacks every array in the data that `packed` in explorer.py has packed.
async function unpack(part) {
  if (part === null || typeof part !== "object") return part;
  if (typeof part.packed !== "string") {
    await Promise.all(Object.keys(part).map(async (key) => (part[key] = await unpack(part[key]))));
    return part;
  }
  const packed = Uint8Array.from(atob(part.packed), (letter) => letter.charCodeAt(0));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const count = bytes.length / 4;
  const values = new Float64Array(count);
  for (let n = 0, sum = 0; n < count; n++) {
    sum += bytes[n] | (bytes[count + n] << 8) | (bytes[2 * count + n] << 16) | (bytes[3 * count + n] << 24);
    values[n] = part.origin + part.step * sum;
  }
  return values;
}

// Returns the first index in a sorted array whose element is not less than the value.
function placeOf(array, value) {
  let [low, high] = [0, array.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (array[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

// Returns the rows from `first` to `stop` that pass; of many, each stretch's lowest and highest.
function visibleRows(values, first, stop, passes, stretches = 1200) {
  const size = Math.ceil((stop - first) / stretches);
  const rows = [];
  for (let start = first; start < stop; start += size) {
    let [low, high] = [-1, -1];
    for (let row = start; row < Math.min(start + size, stop); row++) {
      if (!passes(row)) continue;
      if (low < 0 || values[row] < values[low]) low = row;
      if (high < 0 || values[row] > values[high]) high = row;
    }
    if (low >= 0) rows.push(...new Set([Math.min(low, high), Math.max(low, high)]));
  }
  return rows;
}
