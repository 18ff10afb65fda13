// The first toys come slowly enough to talk about, and later ones ever faster.
const pauseAfter = (played) => Math.max(900 * 0.93 ** played, 120);

function render({ model, el }) {
  let timer;
  const played = () => model.get("value");
  const step = () => model.send({ played: played() + 1 });
  const play = makeButton("", "Play the toys one after another", () => run(!timer));
  const next = makeButton("Next toy", "Simulate one more experiment", () => byHand(played() + 1));
  const again = makeButton("Start again", "Go back to the first toy", () => byHand(1));
  play.classList.add("hvpade-play");
  el.classList.add("hvpade-row", "hvpade-player");
  el.append(play, next, again);

  function byHand(count) {
    run(false);
    model.send({ played: count });
  }
  // Each toy is asked for once the last has come, so a slow kernel builds no queue.
  function run(playing, pause = 0) {
    clearTimeout(timer);
    const ended = played() >= model.get("most");
    timer = playing && !ended && el.offsetParent ? setTimeout(step, pause) : undefined;
    play.textContent = timer ? "❚❚ Pause" : "▶ Play";
    play.disabled = next.disabled = ended;
  }
  const carryOn = () => run(Boolean(timer), pauseAfter(played()));
  model.on("change:value", carryOn);
  run(false);
  return () => {
    clearTimeout(timer);
    model.off("change:value", carryOn);
  };
}

export default { render };
