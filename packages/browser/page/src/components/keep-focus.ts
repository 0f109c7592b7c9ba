/** For `onMouseDown`: a click leaves the keyboard with the application, and an on-screen keyboard open. */
export const keepFocus = (event: Event): void => event.preventDefault();
