// Runs the player in a page of its own. The player's script is put in front of this file.

function playHandout(handout, Bokeh) {
  const opener = document.getElementById("m-step");
  const query = new URLSearchParams(location.search);
  let leftAt = null, remembering;

  function offerMStep() {
    opener.hidden = leftAt === null && !(player.frame.step in handout.mSteps);
    opener.textContent = leftAt === null ? "Open this M-step" : "Back to the EM run";
  }

  function remember() {
    query.set("step", leftAt ?? player.frame.step);
    query.set("view", player.view);
    try {
      history.replaceState(null, "", `?${query}`);
    } catch {}
  }

  function onChange() {
    offerMStep();
    clearTimeout(remembering);
    remembering = setTimeout(remember, 300);
  }

  const player = new Player(document.querySelector("main"), Bokeh, { onStep: onChange, onView: onChange });
  opener.classList.toggle("lcd-wanted", Object.keys(handout.mSteps).length > 0);
  opener.onclick = () => {
    const { step } = player.frame;
    player.show(leftAt === null ? handout.mSteps[step] : handout.scene, leftAt ?? 0);
    leftAt = leftAt === null ? step : null;
    offerMStep();
  };
  const asked = Number.parseInt(query.get("step"), 10), last = handout.scene.frames.at(-1).step;
  const step = Number.isNaN(asked) ? handout.step : asked;
  player.setView((query.get("view") ?? handout.view) === "all" && !handout.scene.chapters ? "all" : "calm");
  player.show(handout.scene, step < 0 ? last + 1 + step : Math.min(step, last));
  offerMStep();
}
