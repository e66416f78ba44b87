/** Knows a sentence that only points to a website or to social media. One word of anything else, and it is kept. */

const FOLLOW_US = /^(please )?(follow|like|find|join) /i;
const NETWORK = /\b(twitter|facebook|instagram|nextdoor|social media|on X\b)/i;
const GENERAL_SITE = /\b(weather|noaa|ready|usa)\.gov\b/i;
const ADDRESS = /^(https?:\/\/|www\.|[@#])|\.(gov|com|org)\b/i;
/** An address with one of these is worth its air time. */
const NEEDED = /evacuat|shelter/i;
const POINTING_WORDS = new Set(
  `a about additional address also and any are at available bar be browser can check copy current data detailed
  details facebook favorite fema find flood flooding follow following for forecast forecasts found further go
  graphical hazard history hydrologic impacts including info information instagram into is join latest layers
  like media more national news nextdoor nws observations observed office on online or our page pages paste
  please preparedness river rivers safety see service site social stage stages stream the this to twitter
  updates url us via visit weather web webpage website x your`.split(/\s+/),
);

export function isFollowUs(sentence: string): boolean {
  return FOLLOW_US.test(sentence) && NETWORK.test(sentence) && onlyPoints(sentence);
}

/** A bare address, or a pointer to one of the government's general sites. */
export function isWebPointer(sentence: string): boolean {
  if (!sentence.includes(' ')) return /\b(https?:\/\/|www\.)|[a-z]\.gov\b/i.test(sentence);
  return GENERAL_SITE.test(sentence) && !NEEDED.test(sentence) && onlyPoints(sentence);
}

function onlyPoints(sentence: string): boolean {
  return sentence
    .toLowerCase()
    .split(/ |\.{3}/)
    .every((word) => ADDRESS.test(word) || (word.match(/[\p{L}\d]+/gu) ?? []).every((one) => POINTING_WORDS.has(one)));
}
