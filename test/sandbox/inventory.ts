/** Which tables exist. The same question gets the same answer, on dates relative to today. */
import type { Room, SandboxRestaurant, Service } from "./restaurants.ts";

export interface Table {
  restaurant: SandboxRestaurant;
  room: Room;
  templateId: number;
  service: Service;
  day: string;
  start: Temporal.PlainDateTime;
  partySize: number;
}

export type DayState = "available" | "sold-out" | "closed" | "unreleased";

function clockOf({ city }: SandboxRestaurant): Temporal.PlainDateTime {
  return Temporal.Instant.fromEpochMilliseconds(Date.now())
    .toZonedDateTimeISO(city.zone)
    .toPlainDateTime();
}

export function todayOf(restaurant: SandboxRestaurant): Temporal.PlainDate {
  return clockOf(restaurant).toPlainDate();
}

export function lastDayOf(restaurant: SandboxRestaurant): string {
  const { hour, minute } = clockOf(restaurant);
  const isEarly = hour + minute / 60 < (restaurant.releaseHour ?? 0);
  return todayOf(restaurant)
    .add({ days: restaurant.horizon - Number(isEarly) })
    .toString();
}

export function templateIdOf(restaurant: SandboxRestaurant, room: Room): number {
  return restaurant.id * 1000 + restaurant.rooms.indexOf(room) + 1;
}

/** A fixed number from 0 to 1 for any text (FNV-1a, then mixed). */
export function noise(text: string): number {
  let hash = 0x811c9dc5;
  for (const byte of new TextEncoder().encode(text)) hash = Math.imul(hash ^ byte, 0x01000193);
  return (Math.imul(hash ^ (hash >>> 15), 0x85ebca6b) >>> 0) / 2 ** 32;
}

export function hasService(restaurant: SandboxRestaurant, day: string): boolean {
  const { dayOfWeek } = Temporal.PlainDate.from(day);
  return day <= lastDayOf(restaurant) && !restaurant.closedOn.includes(dayOfWeek);
}

export function atHour(day: string, hour: number): Temporal.PlainDateTime {
  return Temporal.PlainDateTime.from(day).add({ minutes: hour * 60 });
}

export function tablesOn(restaurant: SandboxRestaurant, day: string, partySize: number): Table[] {
  const now = clockOf(restaurant);
  const offset = now.toPlainDate().until(day).days;
  const fitsParty = partySize >= restaurant.minParty && partySize <= restaurant.maxParty;
  const isOpen = restaurant.openDays?.includes(offset) ?? true;
  if (!hasService(restaurant, day) || !fitsParty || !isOpen) return [];

  return restaurant.services.flatMap((service) => {
    const steps = (service.to - service.from) * 2 + 1;
    const hours = Array.from({ length: steps }, (_, step) => service.from + step / 2);
    return hours.flatMap((hour) =>
      restaurant.rooms.flatMap((room): Table | [] => {
        const start = atHour(day, hour);
        // The last sitting is never taken, so an open day always has a table.
        const isTaken =
          hour < service.to &&
          noise(`${restaurant.id} ${day} ${hour} ${room.label}`) < restaurant.busy;
        if (isTaken || Temporal.PlainDateTime.compare(start, now) <= 0) return [];
        return {
          restaurant,
          room,
          templateId: templateIdOf(restaurant, room),
          service,
          day,
          start,
          partySize,
        };
      }),
    );
  });
}

export function dayStateOf(restaurant: SandboxRestaurant, day: string, tables: Table[]): DayState {
  if (day > lastDayOf(restaurant)) return "unreleased";
  if (!hasService(restaurant, day)) return "closed";
  return tables.length > 0 ? "available" : "sold-out";
}

export function tokenOf({
  restaurant,
  templateId,
  service,
  day,
  start,
  partySize,
  room,
}: Table): string {
  const [date, time] = start.toString().split("T");
  const parts = [restaurant.id, templateId, service.typeId, day, date, time, partySize, room.label];
  return `rgs://resy/${parts.join("/")}`;
}
