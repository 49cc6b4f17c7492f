import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Choice, Dish, MenuResult, MenuText, Section } from "../../worker/contract/menu.ts";
import { Button, LinkButton } from "../components/buttons.tsx";
import { formatDate, formatMoney } from "../format.ts";
import { useTool } from "../use-tool.ts";

const formatTag = (name: string): string => name.replaceAll("_", " ");

function describeChoice(
  { price_change: change, diets = [], not_for = [] }: Choice,
  currency: string | undefined,
): string {
  return [
    change ? `${change > 0 ? "+" : "−"}${formatMoney(Math.abs(change), currency)}` : "",
    change === 0 ? "no charge" : "",
    diets.length > 0 ? `makes it ${diets.map(formatTag).join(", ")}` : "",
    not_for.length > 0 ? `then not ${not_for.map(formatTag).join(", ")}` : "",
  ]
    .filter(Boolean)
    .join(" · ");
}

function DishRow({ dish }: { dish: Dish }): JSX.Element {
  const { name, description, price, price_text, currency, diets, allergens, choices } = dish;
  return (
    <li>
      <div class="row">
        <b>{name}</b>
        <span class="price">
          {price_text ?? (price !== undefined && formatMoney(price, currency))}
        </span>
      </div>
      {description && <p class="muted">{description}</p>}
      <p class="tags">
        {diets.map((diet) => (
          <small key={diet} class="diet">
            {formatTag(diet)}
          </small>
        ))}
        <small class="muted">
          {allergens
            ? `Allergens: ${allergens.map(formatTag).join(", ") || "none declared"}`
            : "Allergens unknown"}
        </small>
      </p>
      {choices?.map((choice, index) => (
        <p key={index} class="dish-choice">
          <small>
            {choice.name} <span class="muted">{describeChoice(choice, currency)}</span>
          </small>
        </p>
      ))}
    </li>
  );
}

function TextMenu({ title, url, text }: MenuText): JSX.Element {
  return (
    <div class="course">
      {title.toLowerCase() !== "menu" && <h3>{title}</h3>}
      <blockquote>{text}</blockquote>
      <div class="actions">
        <LinkButton url={url}>See the original</LinkButton>
      </div>
    </div>
  );
}

/** A menu that was read only in part says so above its dishes, where it cannot be missed. */
function PartialNotice({ result }: { result: MenuResult }): JSX.Element {
  return (
    <>
      <p class="unknown">Only part of the menu could be read.</p>
      <div class="actions">
        <LinkButton url={result.unread_links?.[0] ?? result.website}>See the rest</LinkButton>
      </div>
    </>
  );
}

interface LoadedMenu {
  result: MenuResult;
  sections: Section[];
  texts: MenuText[];
}

export function Menu({ restaurantId }: { restaurantId: string }): JSX.Element {
  const { isBusy, call } = useTool();
  const [menu, setMenu] = useState<LoadedMenu>();

  async function load(): Promise<void> {
    const reply = await call("get_menu", { restaurant_id: restaurantId });
    const result: MenuResult = reply.result;
    const card = reply.data?.cards[restaurantId];
    // A host that drops the widget's own data leaves only the result's first page.
    const { menu_text: text, source } = result;
    const firstText = text ? [{ title: "Menu", url: source?.url ?? "", text }] : [];
    setMenu({
      result,
      sections: card?.menu ?? result.sections ?? [],
      texts: card?.menu_texts ?? firstText,
    });
  }
  useEffect(() => void load(), []);

  const { result, sections = [], texts = [] } = menu ?? {};
  const isEmpty = sections.length + texts.length === 0;
  const isDoubtful = result?.vouched_by === "nobody";
  const hasChoices = sections.some(({ dishes }) => dishes.some(({ choices }) => choices));
  return (
    <div class="stack about" aria-busy={isBusy || !menu}>
      <h2>Menu</h2>
      {!result && <p class="muted">Looking for the menu…</p>}
      {result && isEmpty && (
        <>
          <p class={result.success ? "muted" : "unknown"}>
            {result.success
              ? "This restaurant publishes no menu that can be shown here."
              : "Could not check the menu."}
          </p>
          <div class="actions">
            {!result.success && (
              <Button disabled={isBusy} onPress={() => void load()}>
                Try again
              </Button>
            )}
            <LinkButton url={result.unread_links?.[0] ?? result.website}>
              {result.unread_links ? "Open its menu" : "Look on its site"}
            </LinkButton>
          </div>
        </>
      )}
      {result?.partial && !isEmpty && <PartialNotice result={result} />}
      {result?.truncated && !isEmpty && (
        <p class="unknown">This menu is too long to show whole. Ask in the chat for the rest.</p>
      )}
      {isDoubtful && <p class="unknown">{result.trust_notice}</p>}
      {sections.map(({ name, dishes }, index) => (
        <div key={index} class="course">
          <h3>{name}</h3>
          <ul>
            {dishes.map((dish, dishIndex) => (
              <DishRow key={dishIndex} dish={dish} />
            ))}
          </ul>
        </div>
      ))}
      {texts.length > 0 && (
        <p class="muted">
          {sections.length > 0 ? "More of the menu is" : "This menu is"} shown as the restaurant's
          own text.
        </p>
      )}
      {texts.map((text) => (
        <TextMenu key={text.url} {...text} />
      ))}
      {result?.source && (
        <p class="muted">
          As of {formatDate(result.source.date)}, from{" "}
          {result.source.kind === "website" ? "its website" : "this server's operator"}.{" "}
          {result.source.kind === "operator" && !isDoubtful && `${result.trust_notice ?? ""} `}
          {hasChoices && "A choice may change a dish's diets and allergens. "}
          Only declared diets and allergens are shown, so confirm an allergy with the restaurant.
        </p>
      )}
    </div>
  );
}
