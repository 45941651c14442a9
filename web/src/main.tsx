import { render } from "preact";
import { App } from "./App";
import { keepForOffline } from "./ui/offline";
import "./styles/tokens.css";
import "./styles/page.css";
import "./styles/controls.css";
import "./styles/messages.css";

render(<App />, document.getElementById("app") ?? document.body);
keepForOffline();
