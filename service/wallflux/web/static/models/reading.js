// A file as the server has read it, which is sent back in its place. Only this module looks
// inside: exchange/formats/readings.py writes it.

/** Returns a name as the server compares it. @param {string} name */
export const folded = (name) =>
  name
    .normalize("NFKD")
    .replace(/\p{Mn}/gu, "")
    .toUpperCase()
    .toLowerCase()
    .replace(/\s+/g, " ")
    .trim();

/** Returns it to upload. @param {Json} reading @param {Json} films their ids, by a construction's place */
export function withFilms(reading, films) {
  const constructions = reading.constructions.map(
    (/** @type {Json} */ each, /** @type {number} */ at) =>
      films[at] ? { ...each, air_film_id: films[at] } : each,
  );
  return new Blob([JSON.stringify({ ...reading, constructions })]);
}

/** Returns the layers of a construction, and what bridges them. @param {Json} construction @returns {Json[]} */
export const partsOf = (construction) =>
  construction.layers.flatMap((/** @type {Json} */ layer) => [
    layer,
    ...layer.bridges.map((/** @type {Json[]} */ [, bridge]) => bridge),
  ]);

/** @param {Json} part */
export const hasFigures = (part) =>
  !part.problem && Boolean(part.resistance || part.air || (part.conductivity && part.thickness));

/** Returns the U-value that the file gives a part of the envelope. @param {Json} reading @param {string} name */
export const statedU = (reading, name) =>
  reading.envelope.parts.find(
    (/** @type {Json} */ part) => folded(part.construction) === folded(name) && part.u_value,
  )?.u_value;
