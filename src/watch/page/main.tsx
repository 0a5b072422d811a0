import 'uplot/dist/uPlot.min.css';
import './styles/base.css';
import './styles/controls.css';
import './styles/header.css';
import './styles/figures.css';
import './styles/log.css';
import './styles/details.css';
import './styles/states.css';
import './styles/panel.css';
import './styles/top.css';
import './styles/narrow.css';
import { render } from 'preact';
import { App } from './parts/app';
import { Session } from './session';

render(<App session={new Session()} />, document.getElementById('app') as HTMLElement);
