// web/build.js makes a string of a file that is imported with `?text`.
declare module "*?text" {
  const text: string;
  export default text;
}
