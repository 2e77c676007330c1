// Pages move by themselves: a fault appears, a run reports. What was pressed gets its click even if it moves away
// before the mouse is released. Dragging the mouse off it still cancels.

const PRESSABLE = "button, a[href], summary, input:is([type=checkbox], [type=radio])";
const DRAG_PIXELS = 8;

let press;

addEventListener("pointerdown", ({ target, pointerType, pointerId, button, screenX, screenY }) => {
  const pressed = pointerType === "mouse" && !button && target.closest?.(PRESSABLE);
  press = pressed && { pressed, screenX, screenY };
  if (pressed) pressed.setPointerCapture(pointerId);
});

addEventListener("pointermove", ({ pointerId, screenX, screenY }) => {
  const isDragged = press && Math.hypot(screenX - press.screenX, screenY - press.screenY) > DRAG_PIXELS;
  if (isDragged && press.pressed.hasPointerCapture(pointerId)) press.pressed.releasePointerCapture(pointerId);
});
