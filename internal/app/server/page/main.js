// Starts the editor. Each part watches the state in store.js.

import { startControls } from './controls.js';
import { notify } from './dom.js';
import { startDownloads } from './downloads.js';
import { firstScenario, startFiles } from './files.js';
import { startKeyboard } from './keyboard.js';
import { startScenePanel } from './panel-scene.js';
import { startVehiclePanel } from './panel-vehicle.js';
import { startPlanning } from './planning.js';
import { startPlayback } from './playback.js';
import { startPlots } from './plots.js';
import { startPointer } from './pointer.js';
import { startStage } from './stage.js';
import { startStatus } from './status.js';
import { update } from './store.js';
import { startTheme } from './theme.js';
import { connect } from './token.js';
import { startTools } from './tools.js';

async function start() {
  startTheme();
  startControls();
  update({ catalogue: await connect() });
  update({ scenario: await firstScenario() });
  startPlanning();
  startStage();
  startTools();
  startPointer();
  startKeyboard();
  startPlayback();
  startPlots();
  startStatus();
  startScenePanel();
  startVehiclePanel();
  startFiles();
  startDownloads();
}

start().catch(notify);
