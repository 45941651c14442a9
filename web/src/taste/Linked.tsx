// What a link to a picture opens. It leaves the visitor's own choices alone.
import type { JSX } from "preact";
import { describe, type Scene } from "../picture/scene";
import { messageOf } from "../ui/notices";
import { Keepsake } from "./Keepsake";
import { sceneFrom } from "./link";

export function Linked({ text }: { text: string }): JSX.Element {
  const onward = <a href="#taste">Find your own favourite</a>;
  let scene: Scene;
  try {
    scene = sceneFrom(text);
  } catch (error) {
    return (
      <div class="failure" role="alert">
        <h1>This link does not describe a picture</h1>
        <p class="lede">{messageOf(error)} It may have been cut short or changed on the way.</p>
        {onward}
      </div>
    );
  }
  return (
    <section class="easel linked">
      <h1>A favourite landscape</h1>
      <p class="lede">{describe(scene)}.</p>
      <Keepsake scene={scene}>{onward}</Keepsake>
    </section>
  );
}
