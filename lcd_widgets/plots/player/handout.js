// Runs the player in a page of its own. The player's script is put in front of this file.

const handout = JSON.parse(document.getElementById("handout").textContent);
const opener = document.getElementById("m-step");
let leftAt = null;

function offerMStep() {
  opener.hidden = leftAt === null && !(player.frame.step in handout.mSteps);
  opener.textContent = leftAt === null ? "Open this M-step" : "Back to the EM run";
}

const player = new Player(document.querySelector("main"), loadBokeh(handout.bokeh), { onStep: offerMStep });
opener.onclick = () => {
  const { step } = player.frame;
  player.show(leftAt === null ? handout.mSteps[step] : handout.scene, leftAt ?? 0);
  leftAt = leftAt === null ? step : null;
  offerMStep();
};
player.setView(new URLSearchParams(location.search).get("view") === "all" ? "all" : "calm");
player.show(handout.scene, 0);
offerMStep();
