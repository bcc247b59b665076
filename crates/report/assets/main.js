// Puts the page together. All cards are placed before any is drawn, so that each knows its width.

function addMapCard(map) {
  const card = new MapCard(
    map,
    data.maps.some((other) => other.nodes.length > SMALL_NETWORK),
  );
  return () => card.start();
}

function addNavigation() {
  const navigation = document.querySelector("nav");
  for (const part of document.querySelectorAll(".part")) {
    const onclick = () => part.scrollIntoView();
    if (part.querySelector(".card"))
      navigation.append(element("button", { onclick }, part.firstChild.textContent));
    else part.remove();
  }
  const reset = element("button", { id: "reset", onclick: () => zoom.set([0, data.periods]) });
  navigation.append(reset);
  zoom.watch(([from, to]) => {
    reset.hidden = to - from === data.periods;
    reset.textContent = `Periods ${from + 1} to ${to}: show all`;
  });
}

function addHint(section, text) {
  document.querySelector(`#${section} h2`)?.append(element("small", { className: "screen" }, text));
}

const drawings = [
  ...data.timelines.map(addTimelineCard),
  ...(data.roster.length ? [addRosterCard(data.roster)] : []),
  ...data.maps.map(addMapCard),
  ...data.regions.map(addRegionCard),
  ...data.plots.map(addPlotCard),
];
addNavigation();
startPlayer();
addHint("schedules", "Drag to zoom. Click to see that period on the map.");
addHint("network", "Drag to move, Ctrl + wheel to zoom. Click an item for its history.");
drawings.forEach((draw) => draw());
