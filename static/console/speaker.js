// iOS mutes Web Audio while the phone is set to silent, unless the page says that it plays media.
export function newSpeaker() {
  if (navigator.audioSession) navigator.audioSession.type = "playback";
  return new AudioContext();
}
