import { stringified } from 'unplugin-stringified';

enum Light {
  Red = 'red',
  Green = 'green',
}

const signal = stringified({
  light: Light.Red as Light,
  change(event: MouseEvent): void {
    const isRed: boolean = this.light === Light.Red;
    this.light = isRed ? Light.Green : Light.Red;
    (event.target as HTMLElement).textContent = this.light;
  },
});

export default `
<script>${signal}</script>
<button onclick="${signal.change}">${signal.light}</button>`;
