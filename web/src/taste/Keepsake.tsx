import type { ComponentChildren, JSX } from "preact";
import { paintPoster } from "../picture/painters";
import { Picture } from "../picture/Picture";
import type { Scene } from "../picture/scene";
import { download } from "../ui/download";
import { notice, report } from "../ui/notices";
import { linkTo } from "./link";

async function copy(link: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(link);
    notice.value = { text: "The link is copied. It paints this picture for anyone who opens it." };
  } catch {
    report(`This browser did not let the page copy the link. Here it is:\n${link}`);
  }
}

/** A large picture, with the ways to keep it. `children` are further controls. */
export function Keepsake({ scene, children }: { scene: Scene; children: ComponentChildren }): JSX.Element {
  const save = (): void => void paintPoster(scene).then((png) => download("my-landscape.png", png), report);
  return (
    <>
      <div class="keepsake">
        <Picture scene={scene} />
      </div>
      <div class="row answers">
        <button class="primary" onClick={save}>
          Download the picture
        </button>
        <button onClick={() => void copy(linkTo(scene))}>Copy its link</button>
        {children}
      </div>
    </>
  );
}
