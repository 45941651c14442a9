import { render } from "preact";
import { App } from "./App";
import "./styles/tokens.css";
import "./styles/page.css";
import "./styles/controls.css";
import "./styles/messages.css";

render(<App />, document.getElementById("app") ?? document.body);
